/** Runs occt-import-js, which comes as a classic script, off the page's thread. */

declare function importScripts(address: string): void;
declare function occtimportjs(options: { locateFile(): string; print(): void }): Promise<{
  ReadStepFile(bytes: Uint8Array, options: object): unknown;
}>;

interface StepRequest {
  script: string;
  module: string;
  bytes: Uint8Array;
  options: object;
}

let reader: Awaited<ReturnType<typeof occtimportjs>> | undefined;

self.onmessage = async ({ data }: MessageEvent<StepRequest>) => {
  try {
    if (!reader) importScripts(data.script);
    reader ??= await occtimportjs({ locateFile: () => data.module, print() {} });
    postMessage(reader.ReadStepFile(data.bytes, data.options));
  } catch (cause) {
    // A module that has crashed cannot be trusted with the next solid.
    reader = undefined;
    postMessage({ success: false, cause: cause instanceof Error ? cause.message : undefined });
  }
};
