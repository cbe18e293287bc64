import tableC from "../../runtime/c/table.c?raw";
import tableH from "../../runtime/c/table.h?raw";
import fieldsC from "../../runtime/c/table-fields.c?raw";
import headerC from "../../runtime/c/table-header.c?raw";
import textC from "../../runtime/c/table-text.c?raw";
import unitsC from "../../runtime/c/table-units.c?raw";

/** The reader of `--cells`. */
export const TABLE_FILES: Readonly<Record<string, string>> = {
  "table.c": tableC,
  "table.h": tableH,
  "table-fields.c": fieldsC,
  "table-header.c": headerC,
  "table-text.c": textC,
  "table-units.c": unitsC,
};
