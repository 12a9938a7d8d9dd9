#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "config/table.h"

#define MQTT_PORT 1883
#define MQTT_TLS_PORT 8883

/* What is safe both in a topic and in Home Assistant's ids. */
static bool is_id_character(char character)
{
    unsigned char byte = (unsigned char)character;

    return (isascii(byte) && isalnum(byte)) || byte == '-' || byte == '_';
}

static bool parse_gateway_id(const char *text, void *target, struct error *error)
{
    size_t length = strlen(text);

    if (length == 0 || length >= GATEWAY_ID_SIZE)
        return error_set(error, "%s", length ? "too long" : "empty");
    for (size_t i = 0; i < length; i++) {
        if (!is_id_character(text[i]))
            return error_set(error, "character %zu cannot be in an id", i + 1);
    }
    memcpy(target, text, length + 1);
    return true;
}

static bool parse_prefix(const char *text, void *target, struct error *error)
{
    size_t length = strlen(text);

    if (length == 0 || length >= DISCOVERY_PREFIX_SIZE)
        return error_set(error, "%s", length ? "too long" : "empty");
    for (size_t i = 0; i < length; i++) {
        if (!is_id_character(text[i]) && (text[i] != '/' || i == 0 || i == length - 1))
            return error_set(error, "character %zu cannot be in a prefix", i + 1);
    }
    memcpy(target, text, length + 1);
    return true;
}

static void take_id_from_host_name(char id[GATEWAY_ID_SIZE])
{
    if (gethostname(id, GATEWAY_ID_SIZE) != 0 || !id[0])
        snprintf(id, GATEWAY_ID_SIZE, "gateway");
    for (char *character = id; *character; character++) {
        if (!is_id_character(*character))
            *character = '-';
    }
}

static bool finish_mqtt(struct mqtt_settings *mqtt, struct error *error)
{
    if (!mqtt->host[0] || strpbrk(mqtt->host, "/@ "))
        return error_set(error, "mqtt.host must be a name or an address, not empty or a URL");
    if (mqtt->password_file[0] && !mqtt->user[0])
        return error_set(error, "mqtt.password_file needs mqtt.user");
    if (!mqtt->cert_file[0] != !mqtt->key_file[0])
        return error_set(error, "mqtt.cert_file and mqtt.key_file need each other");
    if (mqtt->cert_file[0] && !mqtt->ca_file[0])
        return error_set(error, "mqtt.cert_file needs mqtt.ca_file, which switches TLS on");
    if (mqtt->port == 0)
        mqtt->port = mqtt->ca_file[0] ? MQTT_TLS_PORT : MQTT_PORT;
    return true;
}

static bool finish(struct settings *settings, struct error *error)
{
    struct gateway_settings *gateway = &settings->gateway;

    if (!gateway->id[0])
        take_id_from_host_name(gateway->id);
    if (!gateway->name[0])
        memcpy(gateway->name, gateway->id, sizeof gateway->id);
    if (!settings->store.path[0])
        return error_set(error, "store.path must name a file");
    return finish_mqtt(&settings->mqtt, error);
}

static const struct setting_section sections[] = {
    {.name = "gateway", .help = "How this board is known to the broker and to people."},
    {.name = "store", .help = "The SQLite database, which is also the backlog for the broker."},
    {.name = "mqtt",
     .help = "The broker, which must speak MQTT 5. Without this section nothing is published.",
     SECTION_SWITCHES(mqtt.enabled)},
};

static const struct setting keys[] = {
    {"gateway", "id", SETTING_CUSTOM, SETTING_AT(gateway.id), .parse = parse_gateway_id,
     .allowed = "1 to 64 of A-Z, a-z, 0-9, - and _",
     .help = "Topics are under vitalsd/ID/. Each gateway on a broker needs its own. "
             "The default is the host name."},
    {"gateway", "name", SETTING_TEXT, SETTING_AT(gateway.name),
     .help = "The name that people see, such as Room 4. The default is the id."},
    {"store", "path", SETTING_TEXT, SETTING_AT(store.path), .initial = "/var/lib/vitalsd/vitals.db",
     .help = "The database, which is created if need be. Its directory must be writable, and on a "
             "local disk."},
    {"store", "keep_days", SETTING_INTEGER, SETTING_AT(store.keep_days), .initial = "0", .min = 0,
     .max = 36500,
     .help = "Minutes and events older than this many days are deleted, but none that the broker "
             "has yet to accept. 0 keeps everything."},
    {"store", "clock_needs_sync", SETTING_FLAG, SETTING_AT(store.clock_needs_sync),
     .initial = "yes",
     .help = "Whether times are marked as doubtful until NTP has set the clock. Say no on a board "
             "that has a battery-backed clock and no network."},
    {"mqtt", "host", SETTING_TEXT, SETTING_AT(mqtt.host), .initial = "127.0.0.1",
     .help = "The broker's name or address. With TLS it must be in the broker's certificate."},
    {"mqtt", "port", SETTING_INTEGER, SETTING_AT(mqtt.port), .min = 1, .max = 65535,
     .help = "The broker's port. The default is 1883, or 8883 with TLS."},
    {"mqtt", "user", SETTING_TEXT, SETTING_AT(mqtt.user),
     .help = "The name to log in with. Without one the connection is anonymous."},
    {"mqtt", "password_file", SETTING_TEXT, SETTING_AT(mqtt.password_file),
     .help = "A file whose first line is the password. It is read for each connection."},
    {"mqtt", "ca_file", SETTING_TEXT, SETTING_AT(mqtt.ca_file),
     .help = "Switches TLS on. A PEM file of the authorities that may sign the broker's "
             "certificate; the public ones are in /etc/ssl/certs/ca-certificates.crt."},
    {"mqtt", "cert_file", SETTING_TEXT, SETTING_AT(mqtt.cert_file),
     .help = "The gateway's own certificate (PEM), for a broker that asks for one."},
    {"mqtt", "key_file", SETTING_TEXT, SETTING_AT(mqtt.key_file),
     .help = "That certificate's private key (PEM, not encrypted)."},
    {"mqtt", "keepalive", SETTING_INTEGER, SETTING_AT(mqtt.keepalive_s), .initial = "15", .min = 5,
     .max = 3600,
     .help = "Seconds to wait for an answer before connecting anew. The broker declares a silent "
             "gateway offline after one and a half times this."},
    {"mqtt", "retry_max", SETTING_NUMBER, SETTING_AT(mqtt.retry_max_s), .initial = "15", .min = 0.5,
     .max = 3600,
     .help = "The longest pause, in seconds, between attempts to connect or to publish a refused "
             "row. Pauses start at half a second and double."},
    {"mqtt", "discovery", SETTING_FLAG, SETTING_AT(mqtt.discovery), .initial = "yes",
     .help = "Whether the gateway appears in Home Assistant by itself. No removes it there."},
    {"mqtt", "discovery_prefix", SETTING_CUSTOM, SETTING_AT(mqtt.discovery_prefix),
     .initial = "homeassistant", .parse = parse_prefix,
     .allowed = "up to 64 of A-Z, a-z, 0-9, - and _, with / between levels",
     .help = "Home Assistant's discovery prefix. Its birth message is expected on PREFIX/status."},
};

const struct setting_topic delivery_topic = {
    .sections = sections,
    .section_count = COUNT_OF(sections),
    .keys = keys,
    .key_count = COUNT_OF(keys),
    .finish = finish,
};
