import { type ElementSpec, xml } from "@codemirror/lang-xml";
import type { Extension } from "@codemirror/state";
import { isCellmlText, type Language, RELML, type Rule, TECML } from "../../authoring/vocabulary.js";
import { CELLML_TEXT } from "./cellml-text.js";

/** Completion from the same rules that the reader holds a file to. */
function xmlOf({ root, rule }: Language): Extension {
  const specsOf = (name: string, { required = [], optional = [], types, children = {} }: Rule): ElementSpec[] => [
    {
      name,
      top: name === root,
      children: Object.keys(children),
      attributes: [...required, ...optional].map((attribute) =>
        attribute === "type" && types ? { name: attribute, values: types } : attribute,
      ),
    },
    ...Object.entries(children).flatMap(([child, childRule]) => specsOf(child, childRule)),
  ];
  return xml({ elements: specsOf(root, rule) });
}

export const SCHEME_LANGUAGE = xmlOf(TECML);
const [RELATION, ANY_XML, PLAIN] = [xmlOf(RELML), xml(), []];

export function languageOf(path: string, text: string): Extension {
  if (/^\s*</.test(text)) return /<relml[\s>]/.test(text) ? RELATION : ANY_XML;
  return /\.txt$/.test(path) || isCellmlText({ file: path, text }) ? CELLML_TEXT : PLAIN;
}
