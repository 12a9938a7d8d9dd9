/* Brings a database to the schema in sql/. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

#include "base/error.h"

/* Writes nothing to another program's database, nor to one of a newer version. */
bool schema_prepare(sqlite3 *db, struct error *error);
