/** Which of the files that are dropped or chosen together are measurements, and who takes each. */

const SNIFFED_BYTES = 1 << 16;
const TABLES = /\.(csv|tsv|tab|dat|prn|txt|xls[xm]?|ods)$/i;
const MAPS = /\.(asc|grd|cnd|tiff?|h5oina|h5)$/i;
const VOLUMES = /\.(png|nrrd|nhdr|mha|mhd|z?raw|raw\.gz)$/i;

/** Starts to import the files of its own kind, and gives back the rest. */
export type Claim = (files: File[]) => Promise<File[]>;

/** The files that are measurements: not a model, a link, or a file that a model among them names. */
export async function readingsAmong(files: File[]): Promise<File[]> {
  const start = async (file: File) => (await file.slice(0, SNIFFED_BYTES).text()).replace(/[\0\ufeff\ufffd]/g, "");
  const texts = await Promise.all(files.map((file) => (/\.(toml|txt)$/i.test(file.name) ? start(file) : "")));
  const models = texts.filter((text) => /^[ \t]*(format\s*=|<?(https?|file):\/\/\S*#)/m.test(text));
  // Only a volume's header knows what its data files are called.
  const hasHeader = files.some(({ name }) => /\.(nhdr|mhd)$/i.test(name));
  const isData = (name: string) => hasHeader && /\.(\d+|gz|img|bin|vol|hex)$/i.test(name);
  return files.filter(
    ({ name }, index) =>
      ([TABLES, MAPS, VOLUMES].some((ending) => ending.test(name)) || isData(name)) &&
      !models.some((model) => model === texts[index] || model.includes(`'${name}'`)),
  );
}
