/** Runs occt-import-js, which comes as a classic script, off the page's thread. */

declare function importScripts(address: string): void;
declare function occtimportjs(options: { locateFile(): string; print(): void }): Promise<{
  ReadStepFile(bytes: Uint8Array, options: object): unknown;
}>;

/** Facets stray by at most this share of a solid's size, and this angle in radians. */
const TESSELLATION = { linearDeflectionType: "bounding_box_ratio", linearDeflection: 0.0003, angularDeflection: 0.25 };

self.onmessage = async ({ data }: MessageEvent<{ script: string; module: string; bytes: Uint8Array }>) => {
  try {
    importScripts(data.script);
    const reader = await occtimportjs({ locateFile: () => data.module, print() {} });
    postMessage(reader.ReadStepFile(data.bytes, { linearUnit: "millimeter", ...TESSELLATION }));
  } catch (cause) {
    postMessage({ success: false, cause: cause instanceof Error ? cause.message : undefined });
  }
};
