/* Brings a database to the schema in sql/. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

#include "base/error.h"

/* Backs an older one up first. Writes nothing to a newer one, nor to another program's. */
bool schema_prepare(sqlite3 *db, struct error *error);
