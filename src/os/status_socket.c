#include "os/status_socket.h"

#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"

#define FNV_OFFSET UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)
#define WAITING_ASKERS 16
/* Longer than a reload can take to leave a broker. */
#define ANSWER_WAIT_S 5

/* The same for each spelling of a path, even if the file is not there. */
static void resolve(const char *path, char resolved[PATH_MAX])
{
    char copy[PATH_MAX];

    if (realpath(path, resolved))
        return;
    snprintf(copy, sizeof copy, "%s", path);
    if (!realpath(dirname(copy), resolved))
        resolved[0] = '\0';
    snprintf(copy, sizeof copy, "%s", path);
    text_append(resolved, PATH_MAX, "/%s", basename(copy));
}

/* A path may be too long for an address, so the name is its hash. Returns the address's size. */
static socklen_t address_of(const char *database_path, struct sockaddr_un *address)
{
    char resolved[PATH_MAX];
    uint64_t hash = FNV_OFFSET;

    resolve(database_path, resolved);
    for (const char *byte = resolved; *byte; byte++)
        hash = (hash ^ (unsigned char)*byte) * FNV_PRIME;
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    int length =
        snprintf(address->sun_path + 1, sizeof address->sun_path - 1, "vitalsd/%016" PRIx64, hash);

    return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + (size_t)length);
}

static bool peer_is_root_or(int fd, uid_t user)
{
    struct ucred peer;
    socklen_t size = sizeof peer;

    return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
           (peer.uid == 0 || peer.uid == user);
}

int status_socket_listen(const char *database_path, struct error *error)
{
    struct sockaddr_un address;
    socklen_t size = address_of(database_path, &address);
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

    if (fd >= 0 && bind(fd, (struct sockaddr *)&address, size) == 0 &&
        listen(fd, WAITING_ASKERS) == 0)
        return fd;
    error_set(error, "%s", strerror(errno));
    if (fd >= 0)
        close(fd);
    return -1;
}

void status_socket_answer(int listener, const char *text)
{
    int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);

    if (fd < 0)
        return;
    if (peer_is_root_or(fd, geteuid()))
        send(fd, text, strlen(text), MSG_NOSIGNAL);
    close(fd);
}

/* Anyone can take an abstract name, so only the owner of the database or its folder is believed. */
static bool peer_may_own(int fd, const char *database_path)
{
    char copy[PATH_MAX];
    struct stat file;

    snprintf(copy, sizeof copy, "%s", database_path);
    return peer_is_root_or(fd, geteuid()) ||
           ((stat(database_path, &file) == 0 || stat(dirname(copy), &file) == 0) &&
            peer_is_root_or(fd, file.st_uid));
}

static enum status_reach converse(int fd, const char *database_path,
                                  char answer[STATUS_ANSWER_SIZE], struct error *error)
{
    struct sockaddr_un address;
    socklen_t size = address_of(database_path, &address);
    struct timeval wait = {.tv_sec = ANSWER_WAIT_S};

    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &wait, sizeof wait);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &wait, sizeof wait);
    if (connect(fd, (struct sockaddr *)&address, size) != 0)
        return errno == ECONNREFUSED ? STATUS_NOBODY_THERE : STATUS_NO_ANSWER;
    if (!peer_may_own(fd, database_path)) {
        error_set(error, "what answers for %s is not run by that file's owner", database_path);
        return STATUS_FAILED;
    }
    ssize_t length = recv(fd, answer, STATUS_ANSWER_SIZE - 1, 0);

    if (length < 0)
        return errno == ECONNRESET ? STATUS_NOBODY_THERE : STATUS_NO_ANSWER;
    answer[length] = '\0';
    if (length > 0)
        return STATUS_ANSWERED;
    error_set(error, "vitalsd is running, but tells only root and its own user; use sudo");
    return STATUS_FAILED;
}

enum status_reach status_socket_ask(const char *database_path, char answer[STATUS_ANSWER_SIZE],
                                    struct error *error)
{
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

    if (fd < 0) {
        error_set(error, "cannot ask the daemon: %s", strerror(errno));
        return STATUS_FAILED;
    }
    enum status_reach reach = converse(fd, database_path, answer, error);

    close(fd);
    return reach;
}
