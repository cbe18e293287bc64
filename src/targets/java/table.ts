import table from "../../runtime/java/Table.java?raw";
import header from "../../runtime/java/TableHeader.java?raw";
import text from "../../runtime/java/TableText.java?raw";
import units from "../../runtime/java/TableUnits.java?raw";

/** The reader of `--cells`. */
export const TABLE_FILES: Readonly<Record<string, string>> = {
  "Table.java": table,
  "TableHeader.java": header,
  "TableText.java": text,
  "TableUnits.java": units,
};
