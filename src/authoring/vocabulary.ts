/** Words and names that a page needs at once. It loads no parser. */
import { DEFAULT_SCHEME } from "../compiler/request.js";

export { isCellmlText } from "../formats/cellml-text/recognise.js";
export { CALLS, CONSTANTS, PROPERTIES } from "../formats/cellml-text/vocabulary.js";
export { fileNameOf, stemOf } from "../formats/files.js";
export { RELML } from "../formats/relml/vocabulary.js";
export { TECML } from "../formats/tecml/vocabulary.js";
export { BUILT_IN, PREFIXES } from "../formats/units.js";
export type { Language, Rule } from "../formats/xml/language.js";
export { unitsText } from "../lab/units.js";
export { TARGET_NAMES } from "../targets/registry.js";

export const schemeOf = ({ scheme }: { readonly scheme?: string | undefined }): string => scheme ?? DEFAULT_SCHEME;
