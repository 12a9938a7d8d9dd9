# 64-bit time on 32-bit boards too: the daemon is to outlive 2038.
AM_CPPFLAGS = -I$(srcdir)/src -I$(builddir) -D_GNU_SOURCE -D_TIME_BITS=64 -D_FILE_OFFSET_BITS=64 \
	$(DEPS_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wshadow -Wformat=2 -Wvla -Wstrict-prototypes \
	-Wmissing-prototypes -Wundef -fno-math-errno $(WERROR)
AM_LDFLAGS = -Wl,--as-needed
LDADD = libvitals.a $(DEPS_LIBS) -lm
ARFLAGS = cr

bin_PROGRAMS = vitalsd vitalsctl
noinst_PROGRAMS = settings-manual bench-bus
settings_manual_SOURCES = tools/settings_manual.c
bench_bus_SOURCES = tools/bench_bus.c
check_PROGRAMS =
BUILT_SOURCES = migrations.inc
CLEANFILES = migrations.inc

vitalsd_SOURCES = \
	src/daemon/arguments.c src/daemon/arguments.h \
	src/daemon/health_watch.c src/daemon/health_watch.h \
	src/daemon/main.c \
	src/daemon/reload.c src/daemon/reload.h \
	src/daemon/sensing.c src/daemon/sensing.h \
	src/daemon/source.h \
	src/daemon/source_chips.c \
	src/daemon/source_replay.c \
	src/daemon/status_report.c src/daemon/status_report.h \
	src/daemon/supervisor.c src/daemon/supervisor.h

vitalsctl_SOURCES = \
	src/ctl/analyse.c \
	src/ctl/calibrate.c src/ctl/calibrate.h \
	src/ctl/calibrate_axes.c \
	src/ctl/calibrate_offsets.c \
	src/ctl/calibrate_spo2.c \
	src/ctl/commands.h \
	src/ctl/export.c \
	src/ctl/import.c \
	src/ctl/live.c src/ctl/live.h \
	src/ctl/main.c \
	src/ctl/minute_record.c src/ctl/minute_record.h \
	src/ctl/off.c \
	src/ctl/output_file.c src/ctl/output_file.h \
	src/ctl/pose_guide.c src/ctl/pose_guide.h \
	src/ctl/probe.c \
	src/ctl/record.c \
	src/ctl/record_display.c src/ctl/record_display.h \
	src/ctl/report.c \
	src/ctl/rhythm.c \
	src/ctl/rhythm_text.c src/ctl/rhythm_text.h \
	src/ctl/settings_patch.c src/ctl/settings_patch.h \
	src/ctl/status.c \
	src/ctl/status_text.c src/ctl/status_text.h \
	src/ctl/vitals_table.c src/ctl/vitals_table.h

# Everything but the programs' own files, so that the tests link what is shipped.
noinst_LIBRARIES = libvitals.a
libvitals_a_SOURCES = \
	src/base/activity.c src/base/activity.h \
	src/base/error.c src/base/error.h \
	src/base/field.c src/base/field.h \
	src/base/health.c src/base/health.h \
	src/base/macros.h \
	src/base/reading.c src/base/reading.h \
	src/base/sample.c src/base/sample.h \
	src/base/text.c src/base/text.h \
	src/bus/board.c src/bus/board.h \
	src/bus/board_linux.c src/bus/board_linux.h \
	src/bus/board_linux_gpio.c \
	src/bus/gpio.c src/bus/gpio.h \
	src/bus/i2c.c src/bus/i2c.h \
	src/bus/line_request.h \
	src/bus/line_request_v1.c \
	src/bus/line_request_v2.c \
	src/bus/spi.c src/bus/spi.h \
	src/calibration/spo2_fit.c src/calibration/spo2_fit.h \
	src/calibration/vector_fit.c src/calibration/vector_fit.h \
	src/chips/adxl345.c \
	src/chips/axes.c src/chips/axes.h \
	src/chips/axis_errors.c src/chips/axis_errors.h \
	src/chips/axis_watch.c src/chips/axis_watch.h \
	src/chips/bedside.c src/chips/bedside.h \
	src/chips/button.c src/chips/button.h \
	src/chips/discrete.c \
	src/chips/driver.c src/chips/driver.h \
	src/chips/frames.c src/chips/frames.h \
	src/chips/hmc5883l.c \
	src/chips/identify.c src/chips/identify.h \
	src/chips/interrupt.c src/chips/interrupt.h \
	src/chips/led_control.c src/chips/led_control.h \
	src/chips/lights_out.c src/chips/lights_out.h \
	src/chips/lis3mdl.c \
	src/chips/magnetometer.c src/chips/magnetometer.h \
	src/chips/max30102.c \
	src/chips/mcp3202.c src/chips/mcp3202.h \
	src/chips/mlx90614.c \
	src/chips/qmc5883l.c \
	src/chips/sample_clock.c src/chips/sample_clock.h \
	src/chips/sensor.c src/chips/sensor.h \
	src/chips/sensor_settings.c src/chips/sensor_settings.h \
	src/chips/sensors.c src/chips/sensors.h \
	src/chips/stream.c src/chips/stream.h \
	src/chips/tmp117.c \
	src/chips/wiring.c src/chips/wiring.h \
	src/config/file.c src/config/file.h \
	src/config/keys_alarms.c \
	src/config/keys_chest.c \
	src/config/keys_delivery.c \
	src/config/keys_exercise.c \
	src/config/keys_optical.c \
	src/config/keys_posture.c \
	src/config/keys_rhythm.c \
	src/config/keys_sensors.c \
	src/config/keys_simulation.c \
	src/config/options.c src/config/options.h \
	src/config/settings.c src/config/settings.h \
	src/config/table.c src/config/table.h \
	src/config/value.c \
	src/daemon/alarm_watch.c src/daemon/alarm_watch.h \
	src/daemon/backlog_sender.c src/daemon/backlog_sender.h \
	src/daemon/caregiver.c src/daemon/caregiver.h \
	src/daemon/clock_watch.c src/daemon/clock_watch.h \
	src/daemon/delivery.c src/daemon/delivery.h \
	src/daemon/delivery_posts.c \
	src/daemon/flap_gate.c src/daemon/flap_gate.h \
	src/daemon/live_sender.c src/daemon/live_sender.h \
	src/daemon/mailbox.c src/daemon/mailbox.h \
	src/daemon/network_thread.c src/daemon/network_thread.h \
	src/daemon/review.c src/daemon/review.h \
	src/daemon/same_bytes.h \
	src/daemon/store_jobs.c src/daemon/store_jobs.h \
	src/daemon/store_thread.c src/daemon/store_thread.h \
	src/dsp/biquad.c src/dsp/biquad.h \
	src/dsp/cholesky.c src/dsp/cholesky.h \
	src/dsp/correlation.c src/dsp/correlation.h \
	src/dsp/despiker.h \
	src/dsp/fir.c src/dsp/fir.h \
	src/dsp/mean.h \
	src/dsp/periodogram.c src/dsp/periodogram.h \
	src/dsp/resampler.c src/dsp/resampler.h \
	src/dsp/ring.h \
	src/dsp/spectrum.c src/dsp/spectrum.h \
	src/dsp/spline.c src/dsp/spline.h \
	src/dsp/stats.c src/dsp/stats.h \
	src/formats/awd.c src/formats/awd.h \
	src/formats/cell.c src/formats/cell.h \
	src/formats/columns.c src/formats/columns.h \
	src/formats/edf.h \
	src/formats/edf_header.c \
	src/formats/edf_rows.c \
	src/formats/edf_signals.c src/formats/edf_signals.h \
	src/formats/even_clock.c src/formats/even_clock.h \
	src/formats/export.c src/formats/export.h \
	src/formats/export_awd.c \
	src/formats/export_edf.c \
	src/formats/iso_time.c src/formats/iso_time.h \
	src/formats/json.c src/formats/json.h \
	src/formats/line_reader.c src/formats/line_reader.h \
	src/formats/local_calendar.c src/formats/local_calendar.h \
	src/formats/local_clock.c src/formats/local_clock.h \
	src/formats/lookahead.c src/formats/lookahead.h \
	src/formats/minute_file.c src/formats/minute_file.h \
	src/formats/minute_joiner.c src/formats/minute_joiner.h \
	src/formats/minute_sources.h \
	src/formats/minutes_from_database.c \
	src/formats/minutes_from_epochs.c \
	src/formats/minutes_from_samples.c \
	src/formats/plot/chart.c src/formats/plot/chart.h \
	src/formats/plot/chart_draw.c \
	src/formats/plot/strip.c src/formats/plot/strip.h \
	src/formats/raw_csv.c \
	src/formats/raw_edf.c \
	src/formats/raw_writer.c src/formats/raw_writer.h \
	src/formats/read_options.h \
	src/formats/recording.c src/formats/recording.h \
	src/formats/report/event_digest.c src/formats/report/event_digest.h \
	src/formats/report/page.h \
	src/formats/report/report.c src/formats/report/report.h \
	src/formats/report/section_actogram.c \
	src/formats/report/section_index.c \
	src/formats/report/section_signals.c \
	src/formats/report/section_steps.c \
	src/formats/report/section_tables.c \
	src/formats/report/style.c \
	src/formats/report/svg.c src/formats/report/svg.h \
	src/formats/rhythm_rows.c src/formats/rhythm_rows.h \
	src/formats/row_writer.c src/formats/row_writer.h \
	src/formats/rows.c src/formats/rows.h \
	src/formats/sheet.c src/formats/sheet.h \
	src/formats/sheet_header.c \
	src/formats/sheet_survey.c \
	src/formats/sheet_time.c \
	src/formats/spool.c src/formats/spool.h \
	src/formats/stamp.c src/formats/stamp.h \
	src/formats/temporary.c src/formats/temporary.h \
	src/monitor/accelerometer.c src/monitor/accelerometer.h \
	src/monitor/aftermath.c src/monitor/aftermath.h \
	src/monitor/alarm_rules.c src/monitor/alarm_rules.h \
	src/monitor/alarm_text.c src/monitor/alarm_text.h \
	src/monitor/alarms.c src/monitor/alarms.h \
	src/monitor/choice.c src/monitor/choice.h \
	src/monitor/compass.c src/monitor/compass.h \
	src/monitor/event.c src/monitor/event.h \
	src/monitor/minute.c src/monitor/minute.h \
	src/monitor/minute_builder.c src/monitor/minute_builder.h \
	src/monitor/monitor.c src/monitor/monitor.h \
	src/monitor/monitor_settings.h \
	src/monitor/spo2_dips.c src/monitor/spo2_dips.h \
	src/monitor/temperature.c src/monitor/temperature.h \
	src/monitor/vitals.c src/monitor/vitals.h \
	src/monitor/wear.c src/monitor/wear.h \
	src/motion/activity.c src/motion/activity.h \
	src/motion/breath.c src/motion/breath.h \
	src/motion/chest.c src/motion/chest.h \
	src/motion/fall.c src/motion/fall.h \
	src/motion/gate.c src/motion/gate.h \
	src/motion/gravity.c src/motion/gravity.h \
	src/motion/heart.c src/motion/heart.h \
	src/motion/heartbeats.c src/motion/heartbeats.h \
	src/motion/movement.c src/motion/movement.h \
	src/motion/posture.c src/motion/posture.h \
	src/motion/sway.c src/motion/sway.h \
	src/motion/vibration.c src/motion/vibration.h \
	src/mqtt/backoff.c src/mqtt/backoff.h \
	src/mqtt/command.c src/mqtt/command.h \
	src/mqtt/connection.c src/mqtt/connection.h \
	src/mqtt/credentials.c src/mqtt/credentials.h \
	src/mqtt/dial.c src/mqtt/dial.h \
	src/mqtt/discovery.c src/mqtt/discovery.h \
	src/mqtt/history.c src/mqtt/history.h \
	src/mqtt/link.c src/mqtt/link.h \
	src/mqtt/mqtt_settings.h \
	src/mqtt/outbox.c src/mqtt/outbox.h \
	src/mqtt/payloads.c src/mqtt/payloads.h \
	src/mqtt/topics.c src/mqtt/topics.h \
	src/optical/beats.c src/optical/beats.h \
	src/optical/breathing.c src/optical/breathing.h \
	src/optical/calibration.c src/optical/calibration.h \
	src/optical/canceller.c src/optical/canceller.h \
	src/optical/evidence.c src/optical/evidence.h \
	src/optical/handover.c src/optical/handover.h \
	src/optical/intake.c src/optical/intake.h \
	src/optical/motion_pulse.c src/optical/motion_pulse.h \
	src/optical/motion_settings.h \
	src/optical/motion_window.c src/optical/motion_window.h \
	src/optical/optical.c src/optical/optical.h \
	src/optical/optical_settings.h \
	src/optical/period.c src/optical/period.h \
	src/optical/pulse.c src/optical/pulse.h \
	src/optical/rate_score.c src/optical/rate_score.h \
	src/optical/spo2.c src/optical/spo2.h \
	src/optical/tapping.c src/optical/tapping.h \
	src/optical/tracker.c src/optical/tracker.h \
	src/optical/trust.c src/optical/trust.h \
	src/optical/wave.c src/optical/wave.h \
	src/os/log.c src/os/log.h \
	src/os/progress.c src/os/progress.h \
	src/os/status_socket.c src/os/status_socket.h \
	src/os/system_clock.c src/os/system_clock.h \
	src/os/thread.c src/os/thread.h \
	src/os/timeline.c src/os/timeline.h \
	src/os/trouble_log.c src/os/trouble_log.h \
	src/rhythm/actogram.c src/rhythm/actogram.h \
	src/rhythm/calendar.c src/rhythm/calendar.h \
	src/rhythm/circadian.c \
	src/rhythm/dichotomy.c \
	src/rhythm/edges.c \
	src/rhythm/lying.c \
	src/rhythm/marks.c src/rhythm/marks.h \
	src/rhythm/night.c \
	src/rhythm/plateau.c \
	src/rhythm/quiet.c \
	src/rhythm/rests.c \
	src/rhythm/rhythm.c src/rhythm/rhythm.h \
	src/rhythm/rhythm_settings.h \
	src/rhythm/series.c src/rhythm/series.h \
	src/rhythm/steps.h \
	src/rhythm/wear.c \
	src/sim/model.c src/sim/model.h \
	src/sim/model_adxl345.c \
	src/sim/model_discrete.c \
	src/sim/model_hmc5883l.c \
	src/sim/model_lis3mdl.c \
	src/sim/model_max30102.c \
	src/sim/model_mlx90614.c \
	src/sim/model_qmc5883l.c \
	src/sim/model_tmp117.c \
	src/sim/noise.c src/sim/noise.h \
	src/sim/scene.h \
	src/sim/script.c src/sim/script.h \
	src/sim/sim_board.c src/sim/sim_board.h \
	src/sim/sim_gpio.c \
	src/sim/sim_lines.c src/sim/sim_lines.h \
	src/sim/sim_parts.h \
	src/sim/sim_spi.c \
	src/sim/wearer.c src/sim/wearer.h \
	src/sim/wearer_pose.c src/sim/wearer_pose.h \
	src/sim/wearer_wave.h \
	src/store/alarms.c src/store/alarms.h \
	src/store/database.c src/store/database.h \
	src/store/days.c src/store/days.h \
	src/store/import.c src/store/import.h \
	src/store/reader.c src/store/reader.h \
	src/store/rows.c src/store/rows.h \
	src/store/schema.c src/store/schema.h \
	src/store/store.c src/store/store.h \
	src/store/summary.c src/store/summary.h \
	src/store/upkeep.c src/store/upkeep.h

# In order: the schema's version is the number of these that have run.
migrations = \
	sql/001-minutes.sql \
	sql/002-events.sql \
	sql/003-days.sql \
	sql/004-alarms.sql

# Each file becomes an array of bytes. No compiled tool is needed, so this cross-builds.
migrations.inc: $(migrations) Makefile.am
	$(AM_V_GEN)set -e; for file in $(migrations); do \
		echo '(const unsigned char[]){'; \
		od -An -v -tx1 $(srcdir)/$$file | sed 's/[0-9a-f][0-9a-f]/0x&,/g'; \
		echo '0},'; \
	done >$@.tmp; mv $@.tmp $@

# Tests

if HAVE_CHECK
check_PROGRAMS += unit-tests
TESTS = unit-tests
unit_tests_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests $(CHECK_CFLAGS)
unit_tests_LDADD = $(LDADD) $(CHECK_LIBS)
unit_tests_SOURCES = \
	tests/unit/finger.c tests/unit/finger.h \
	tests/unit/main.c \
	tests/unit/rig.c tests/unit/rig.h \
	tests/unit/scratch.c tests/unit/scratch.h \
	tests/unit/suite.h \
	tests/unit/test_activity.c \
	tests/unit/test_alarms.c \
	tests/unit/test_axis_watch.c \
	tests/unit/test_bedside.c \
	tests/unit/test_body.c \
	tests/unit/test_breathing.c \
	tests/unit/test_chest.c \
	tests/unit/test_chips.c \
	tests/unit/test_discrete.c \
	tests/unit/test_dsp.c \
	tests/unit/test_even_clock.c \
	tests/unit/test_identify.c \
	tests/unit/test_iso_time.c \
	tests/unit/test_led_control.c \
	tests/unit/test_line_reader.c \
	tests/unit/test_minutes.c \
	tests/unit/test_motion_pulse.c \
	tests/unit/test_mqtt.c \
	tests/unit/test_pulse.c \
	tests/unit/test_rhythm.c \
	tests/unit/test_sample_clock.c \
	tests/unit/test_sensors.c \
	tests/unit/test_settings.c \
	tests/unit/test_simulator.c \
	tests/unit/test_spelling.c \
	tests/unit/test_spo2.c \
	tests/unit/test_store.c \
	tests/unit/test_survival.c \
	tests/unit/torso.c tests/unit/torso.h
endif

if HAVE_UMOCKDEV
check_PROGRAMS += mock-i2c
mock_i2c_SOURCES = tests/mock/mock.c tests/mock/mock.h tests/mock/mock_gpio.c \
	tests/mock/mock_i2c.c tests/mock/mock_lines.h tests/mock/mock_spi.c
mock_i2c_CPPFLAGS = $(AM_CPPFLAGS) $(UMOCKDEV_CFLAGS)
mock_i2c_LDADD = $(LDADD) $(UMOCKDEV_LIBS)
EXTRA_mock_i2c_DEPENDENCIES = mock-lines.so

# Without CFLAGS: it is also preloaded into programs that have no sanitizer.
mock-lines.so: tests/mock/mock_lines.c tests/mock/mock_lines.h
	$(AM_V_CCLD)$(CC) -D_GNU_SOURCE $(AM_CFLAGS) -shared -fPIC -o $@ \
		$(srcdir)/tests/mock/mock_lines.c -ldl
CLEANFILES += mock-lines.so
endif

# Only tools/fuzz builds these, with clang.
EXTRA_PROGRAMS = fuzz_files fuzz_settings
fuzz_files_SOURCES = tests/fuzz/fuzz_files.c tests/fuzz/fuzz.h
fuzz_files_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests
fuzz_files_LDFLAGS = $(AM_LDFLAGS) -fsanitize=fuzzer
fuzz_settings_SOURCES = tests/fuzz/fuzz_settings.c tests/fuzz/fuzz.h
fuzz_settings_CPPFLAGS = $(fuzz_files_CPPFLAGS)
fuzz_settings_LDFLAGS = $(fuzz_files_LDFLAGS)

.PHONY: check-programs built-sources print-compile-flags
check-programs: all
	@$(MAKE) $(AM_MAKEFLAGS) $(check_PROGRAMS)

# For clang-tidy, which runs from the top of the source.
built-sources: $(BUILT_SOURCES)
print-compile-flags:
	@echo -std=c11 -DPACKAGE_VERSION=\"$(VERSION)\" $(filter -DHAVE_%,$(DEFS)) \
		-Isrc -Itests -I$(abs_builddir) $(AM_CPPFLAGS) \
		$(patsubst -I%,-isystem%,$(CHECK_CFLAGS) $(UMOCKDEV_CFLAGS))

# What make install puts beside the programs. The Debian package holds the same.
confdir = $(sysconfdir)/vitalsd
sysusersdir = $(prefix)/lib/sysusers.d
completiondir = $(datadir)/bash-completion/completions

nodist_systemdunit_DATA = vitalsd.service
nodist_sysusers_DATA = sysusers/vitalsd.conf
nodist_completion_DATA = completions/vitalsd completions/vitalsctl
dist_udevrules_DATA = systemd/60-vitalsd.rules
dist_man_MANS = man/vitalsctl.1 man/vitalsd.8 man/vitalsd.conf.5
# Beside docs/, so that the links between them hold once installed.
nobase_dist_doc_DATA = examples/mosquitto/acl examples/mosquitto/bridge.conf \
	examples/mosquitto/stunnel.conf examples/mosquitto/ward.conf examples/node-red/flows.json
schemadir = $(docdir)/schemas
dist_schema_DATA = schemas/alarms.json schemas/event.json schemas/health.json schemas/history.json \
	schemas/minute.json schemas/rhythm.json schemas/set-acknowledge.json \
	schemas/set-activity.json schemas/state.json schemas/status.json
dist_doc_DATA = README.md
CLEANFILES += $(nodist_systemdunit_DATA) $(nodist_sysusers_DATA) $(nodist_completion_DATA)

vitalsd.service: systemd/vitalsd.service.in Makefile
	$(AM_V_GEN)sed -e 's|[@]bindir@|$(bindir)|' -e 's|[@]confdir@|$(confdir)|' $< >$@

sysusers/vitalsd.conf: systemd/vitalsd.sysusers
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(INSTALL_DATA) $< $@

completions/vitalsd completions/vitalsctl: completion/vitalsd.bash
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(INSTALL_DATA) $< $@

# Settings that are already there belong to the user: they are neither replaced nor removed.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(confdir)'
	test -e '$(DESTDIR)$(confdir)/vitalsd.conf' || \
		$(INSTALL_DATA) $(srcdir)/conf/vitalsd.conf '$(DESTDIR)$(confdir)'
	cd $(srcdir) && find docs -type f -exec install -D -m 644 {} '$(abspath $(DESTDIR)$(docdir))/{}' ';'

uninstall-local:
	! cmp -s $(srcdir)/conf/vitalsd.conf '$(DESTDIR)$(confdir)/vitalsd.conf' || \
		rm '$(DESTDIR)$(confdir)/vitalsd.conf'
	rm -rf '$(DESTDIR)$(docdir)/docs'

EXTRA_DIST = .ci .clang-format .clang-tidy .gitignore LICENSE completion conf debian dev docs \
	setup.cfg sql systemd tests tools
# The ward page needs npm and the network, so tools/dashboard builds it, and make only ships it.
# Not the whole directory, where node_modules may be.
EXTRA_DIST += src/dashboard/css src/dashboard/js src/dashboard/index.html \
	src/dashboard/package.json src/dashboard/package-lock.json src/dashboard/.npmrc \
	src/dashboard/.prettierrc.json src/dashboard/eslint.config.js src/dashboard/tsconfig.json

# Whole directories are distributed, so what a build or a test left in them has to go.
dist-hook:
	find $(distdir) '(' -name '*.o' -o -name .deps -o -name .dirstamp -o -name __pycache__ \
		-o -name node_modules ')' -prune -exec rm -rf {} +
