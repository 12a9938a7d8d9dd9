#include "mqtt/credentials.h"

#include <errno.h>
#include <fcntl.h>
#include <mosquitto.h>
#include <string.h>
#include <unistd.h>

#define PASSWORD_MAX_LENGTH 4096 /* room for a token */
#define UTF8_MARK "\xef\xbb\xbf"
#define PASSWORD_SIZE (PASSWORD_MAX_LENGTH + sizeof UTF8_MARK + 1)

/* Reads the file's start, as a text. */
static bool read_start(const char *key, const char *path, char *text, size_t size,
                       struct error *error)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    ssize_t length = fd < 0 ? -1 : read(fd, text, size - 1);
    int cause = errno;

    if (fd >= 0)
        close(fd);
    if (length <= 0)
        return error_set(error, "mqtt.%s: %s: %s", key, path,
                         length < 0 ? strerror(cause) : "the file is empty");
    text[length] = '\0';
    return true;
}

static bool read_password(const char *path, char password[PASSWORD_SIZE], struct error *error)
{
    if (!read_start("password_file", path, password, PASSWORD_SIZE, error))
        return false;
    if (strncmp(password, "\xff\xfe", 2) == 0 || strncmp(password, "\xfe\xff", 2) == 0)
        return error_set(error, "mqtt.password_file: %s: this is UTF-16; save it as UTF-8", path);
    size_t start = strncmp(password, UTF8_MARK, strlen(UTF8_MARK)) == 0 ? strlen(UTF8_MARK) : 0;
    size_t length = strcspn(password + start, "\r\n");

    memmove(password, password + start, length);
    password[length] = '\0';
    if (length == 0 || length > PASSWORD_MAX_LENGTH)
        return error_set(error, "mqtt.password_file: %s:1: expected a password of 1 to %d bytes",
                         path, PASSWORD_MAX_LENGTH);
    return true;
}

static bool check_tls_file(const char *key, const char *path, struct error *error)
{
    char first_byte[2];

    return !path[0] || read_start(key, path, first_byte, sizeof first_byte, error);
}

static bool check_tls_files(const struct mqtt_settings *settings, struct error *error)
{
    return check_tls_file("ca_file", settings->ca_file, error) &&
           check_tls_file("cert_file", settings->cert_file, error) &&
           check_tls_file("key_file", settings->key_file, error);
}

bool credentials_check(const struct mqtt_settings *settings, struct error *error)
{
    char password[PASSWORD_SIZE] = "";
    bool ok =
        !settings->password_file[0] || read_password(settings->password_file, password, error);

    explicit_bzero(password, sizeof password);
    return ok && check_tls_files(settings, error);
}

static const char *unless_empty(const char *text)
{
    return text[0] ? text : NULL;
}

static bool apply_login(const struct mqtt_settings *settings, struct mosquitto *mosquitto,
                        struct error *error)
{
    char password[PASSWORD_SIZE] = "";
    bool ok =
        !settings->password_file[0] || read_password(settings->password_file, password, error);
    int code = mosquitto_username_pw_set(mosquitto, settings->user, unless_empty(password));

    explicit_bzero(password, sizeof password);
    if (ok && code != MOSQ_ERR_SUCCESS)
        return error_set(error, "mqtt.user: %s", mosquitto_strerror(code));
    return ok;
}

/* Without this, OpenSSL would wait at the terminal for an encrypted key's passphrase. */
static int give_no_passphrase(char *buffer, int size, int writing, void *context)
{
    (void)buffer, (void)size, (void)writing, (void)context;
    return 0;
}

static bool apply_tls(const struct mqtt_settings *settings, struct mosquitto *mosquitto,
                      struct error *error)
{
    if (!check_tls_files(settings, error))
        return false;
    int code =
        mosquitto_tls_set(mosquitto, settings->ca_file, NULL, unless_empty(settings->cert_file),
                          unless_empty(settings->key_file), give_no_passphrase);

    return code == MOSQ_ERR_SUCCESS ||
           error_set(error, "cannot set up TLS: %s", mosquitto_strerror(code));
}

bool credentials_apply(const struct mqtt_settings *settings, struct mosquitto *mosquitto,
                       struct error *error)
{
    return (!settings->user[0] || apply_login(settings, mosquitto, error)) &&
           (!settings->ca_file[0] || apply_tls(settings, mosquitto, error));
}
