/** Has the starter answer calls until the full engine is there, and then hands them over with what they depend on. */

import { Connection } from "./connection.ts";
import type { Build } from "./module.ts";

/** From the first model: time for its picture, with which the download would otherwise compete. */
const HEAD_START_MS = 1500;
/** The calls to the starter whose effects last. */
const LASTING = ["open", "inspect"];

interface Call {
  method: string;
  args: unknown[];
  resolve(result: unknown): void;
}

export interface Listener {
  /** The full engine has taken over. */
  started(threads: number): void;
  crashed(cause: string): void;
}

export class Relay {
  /** Undefined once it has failed or been relieved. */
  private starter: Connection | undefined;
  private full: Connection | undefined;
  private isHandedOver = false;
  private isClosed = false;
  private readonly unanswered: Call[] = [];
  private readonly lasting = new Map<string, unknown[]>();

  constructor(
    first: Promise<Build>,
    private readonly listener: Listener,
  ) {
    first.then((build) => {
      if (build === "full" || this.isClosed) return this.summon();
      this.starter = new Connection("starter", () => this.giveUp());
      this.askStarter();
    });
  }

  call(method: string, args: unknown[]): Promise<unknown> {
    if (this.full && this.isHandedOver) return this.full.call(method, args);
    return new Promise((resolve) => {
      if (this.unanswered.push({ method, args, resolve }) === 1) this.askStarter();
    });
  }

  close(): void {
    this.isClosed = true;
    this.dismissStarter();
    this.full?.close();
  }

  /** One call at a time, so that none is answered past one that the starter cannot do. */
  private askStarter(): void {
    const [call] = this.unanswered;
    if (!call || !this.starter) return;
    const answered = (result: unknown) => {
      if (!this.starter) return;
      if (LASTING.includes(call.method)) this.lasting.set(call.method, call.args);
      if (call.method === "open") this.lasting.delete("inspect");
      this.unanswered.shift()?.resolve(result);
      this.askStarter();
    };
    this.starter.call(call.method, call.args).then(answered, () => this.giveUp());
    const later = () => setTimeout(() => this.summon(), HEAD_START_MS);
    if (call.method === "open") this.starter.ready.then(later, () => undefined);
  }

  private dismissStarter(): void {
    this.starter?.close();
    this.starter = undefined;
  }

  private giveUp(): void {
    this.dismissStarter();
    this.summon();
  }

  private summon(): void {
    if (this.full || this.isClosed) return;
    const full = new Connection("full", this.listener.crashed);
    this.full = full;
    const takeOver = (threads: number) => {
      this.dismissStarter();
      // The starter did these without an error.
      for (const [method, args] of this.lasting)
        full.call(method, args).catch(() => this.listener.crashed("the model was lost"));
      for (const { method, args, resolve } of this.unanswered.splice(0)) resolve(full.call(method, args));
      this.lasting.clear();
      this.isHandedOver = true;
      this.listener.started(threads);
    };
    full.ready.then(takeOver, () => undefined);
  }
}
