/* Any bytes as a settings file: it loads, or says why not. */
#include "config/settings.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static struct settings settings;
    struct settings_request request = {.path = fuzz_file(bytes, size)};
    struct error error = {""};

    require(settings_load(&settings, &request, &error) || *error.text);
    return 0;
}
