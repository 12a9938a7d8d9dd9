#include "mqtt/command.h"

#include <ctype.h>
#include <string.h>

bool remote_command_parse(enum topic_id topic, const char *payload, size_t length,
                          struct remote_command *command)
{
    char *word = command->alarm_id;

    *command = (struct remote_command){.topic = topic};
    for (; length > 0 && isspace((unsigned char)*payload); length--)
        payload++;
    while (length > 0 && isspace((unsigned char)payload[length - 1]))
        length--;
    if (length == 0 || length >= sizeof command->alarm_id)
        return false;
    memcpy(word, payload, length);
    if (strspn(word, "abcdefghijklmnopqrstuvwxyz0123456789_-") != length)
        return false;
    if (topic == TOPIC_SET_ACKNOWLEDGE)
        return true;
    while (activity_names[command->activity] &&
           strcmp(word, activity_names[command->activity]) != 0)
        command->activity++;
    return activity_names[command->activity] != NULL;
}
