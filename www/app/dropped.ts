/** The files of a drop, in which a folder stands for the measurements that are in it. */

import { readingsAmong } from "../inspection/routing.ts";

/** A folder with more images than this is of a volume's slices, and what else it has are the scanner's logs. */
const FEWEST_SLICES = 24;

async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const reader = folder.createReader();
  const next = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  const files: File[] = [];
  // A browser gives the entries a hundred at a time.
  for (let entries = await next(); entries.length > 0; entries = await next()) {
    const own = entries.filter((entry): entry is FileSystemFileEntry => entry.isFile && !entry.name.startsWith("."));
    files.push(...(await Promise.all(own.map((entry) => new Promise<File>((...ends) => entry.file(...ends))))));
  }
  files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const images = files.filter(({ name }) => /\.(tiff?|png)$/i.test(name));
  if (images.length > FEWEST_SLICES) return images;
  const readings = await readingsAmong(files);
  return readings.length > 0 ? readings : files;
}

/** It must be called while the event is being handled, after which the browser empties its list. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<File[]> {
  const entries = [...items].filter(({ kind }) => kind === "file").map((item) => item.webkitGetAsEntry());
  const contents = [...files].map((file, index) => {
    const entry = entries[index];
    return entry?.isDirectory ? filesIn(entry as FileSystemDirectoryEntry).catch(() => [file]) : [file];
  });
  return (await Promise.all(contents)).flat();
}
