/** Which tests `npm test -- FILTER…` means. */

/** Says whether a test is wanted, from its file's path and its name. */
export type Filter = (file: string, name: string) => boolean;

/** Case and punctuation do not count, so that `a_link` finds "A link", and `exports::paths` finds `exports/paths.rs`. */
const plain = (text: string) => text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ");

/** Wants the tests whose file and name hold any one of the phrases. */
export function filterOf(phrases: string[]): Filter {
  const wanted = phrases.map((phrase) => plain(phrase).trim()).filter((phrase) => phrase !== "");
  return (file, name) => {
    // The last two are how Cargo names a test, so that a name can be copied from its report.
    const module = file.replace(/(\/mod)?\.rs$/, "");
    const spellings = [
      `${file} ${name}`,
      `${module}::${name}`,
      ...(file.startsWith("src/") ? [`${module}::tests::${name}`] : []),
    ];
    const texts = spellings.map(plain);
    return wanted.some((phrase) => texts.some((text) => text.includes(phrase)));
  };
}
