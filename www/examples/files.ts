/** The files in `models`, each fetched only when it is asked for. */

const EXAMPLE_FILES = import.meta.glob<string>("../../models/*", { query: "?url", import: "default", eager: true });

export async function fetchExampleFile(file: string): Promise<Blob> {
  const response = await fetch(EXAMPLE_FILES[`../../models/${file}`] ?? file);
  if (!response.ok) throw new Error(`${file} could not be fetched (status ${response.status})`);
  return response.blob();
}
