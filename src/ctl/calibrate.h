/* The steps of `vitalsctl calibrate`. Each adds what it finds to the patch. */
#pragma once

#include "calibration/vector_fit.h"
#include "ctl/pose_guide.h"
#include "ctl/settings_patch.h"

struct pose_session {
    struct pose_guide guide;
    struct axis_errors errors[SENSOR_COUNT]; /* from the settings, until they are measured */
    size_t count;
    struct still_pose poses[MOST_POSES]; /* all that were taken */
};

/* A pose_check, for which the context is the session. */
const char *session_check_is_new(void *session, const struct still_pose *pose);
/* Takes a pose into the session. */
bool session_take_pose(struct pose_session *session, pose_check *check, struct error *error);
/* One sensor's readings in all poses, with `errors` taken out. */
struct poses session_poses(const struct pose_session *session, enum sensor_id sensor,
                           const struct axis_errors *errors);

bool calibrate_offsets(struct pose_session *session, struct settings_patch *patch,
                       struct error *error);
bool calibrate_axes(struct pose_session *session, struct settings_patch *patch,
                    struct error *error);

/* The line's operands are the word spo2, the recording and the reference. */
bool calibrate_spo2(const struct command_line *line, const struct settings *settings,
                    struct settings_patch *patch, enum origin *origin, struct error *error);
