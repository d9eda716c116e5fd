/** How a picture of the part lies on the screen. Both the 3D view and the section are parallel projections. */

import { type Axes, add, clamp, dot, subtract, type Vec2, type Vec3 } from "../base/space.ts";
import type { Frame } from "../engine/engine.ts";
import type { Zoom } from "../workspace/view.ts";

const ZOOMS: Vec2 = [0.1, 1e5];

export class Viewport {
  /** Screen pixels to a unit of length. */
  readonly scale: number;
  /** The point in the middle of the screen. */
  readonly centre: Vec3;

  constructor(
    readonly size: Vec2,
    readonly axes: Axes,
    home: Vec3,
    fittedScale: number,
    private readonly state: Zoom,
  ) {
    this.scale = fittedScale * state.zoom;
    this.centre = add(add(home, axes.right, state.pan[0]), axes.up, state.pan[1]);
  }

  toScreen(point: Vec3): Vec2 {
    const offset = subtract(point, this.centre);
    return [
      this.size[0] / 2 + dot(offset, this.axes.right) * this.scale,
      this.size[1] / 2 - dot(offset, this.axes.up) * this.scale,
    ];
  }

  toPart([x, y]: Vec2): Vec3 {
    const across = add(this.centre, this.axes.right, (x - this.size[0] / 2) / this.scale);
    return add(across, this.axes.up, (this.size[1] / 2 - y) / this.scale);
  }

  panned([right, down]: Vec2): Zoom {
    const { zoom, pan } = this.state;
    return { zoom, pan: [pan[0] - right / this.scale, pan[1] + down / this.scale] };
  }

  /** Keeps the point under the pointer where it is. */
  zoomed(factor: number, [x, y]: Vec2): Zoom {
    const zoom = clamp(this.state.zoom * factor, ...ZOOMS);
    const shift = 1 - this.state.zoom / zoom;
    return { zoom, pan: this.panned([(this.size[0] / 2 - x) * shift, (this.size[1] / 2 - y) * shift]).pan };
  }

  /** The frame of a picture that fills the screen, with `density` of its pixels to each CSS pixel. */
  frame(density: number): Frame {
    const [width = 1, height = 1] = this.size.map((side) => Math.ceil(side * density));
    return {
      centre: this.centre,
      right: this.axes.right,
      up: this.axes.up,
      pixel: 1 / (this.scale * density),
      width,
      height,
    };
  }
}
