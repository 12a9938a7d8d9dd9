/* Preloaded, it is a resolver that never answers. */
#include <netdb.h>
#include <stdio.h>
#include <unistd.h>

int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
                struct addrinfo **result)
{
    (void)service, (void)hints, (void)result;
    dprintf(STDERR_FILENO, "stuck looking up %s\n", name);
    for (;;)
        pause();
}
