/** Writes RDF for small models. */
import { variable } from "./build.js";

export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const BQBIOL = "http://biomodels.net/biology-qualifiers/";
export const OXFORD = "https://chaste.comlab.ox.ac.uk/cellml/ns/oxford-metadata#";

export const rdf = (...parts) => `<rdf:RDF xmlns:rdf="${RDF}" xmlns:bqbiol="${BQBIOL}">${parts.join("")}</rdf:RDF>`;
export const is = (term) => `<bqbiol:is rdf:resource="${OXFORD}${term}"/>`;
export const described = (id, ...terms) =>
  `<rdf:Description rdf:about="#${id}">${terms.map(is).join("")}</rdf:Description>`;

/** A parameter whose id is its name. */
export const marked = (name) =>
  variable(name, "volt", `initial_value="1" xmlns:m="http://www.cellml.org/metadata/1.0#" m:id="${name}"`);
