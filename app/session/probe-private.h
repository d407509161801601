/* The functions of probe-model.c that probe.c uses. */
#pragma once

#include "session/probe.h"

/* The feature that @step reads, or NULL. */
const MlnFeature *mln_probe_feature(const MlnProbe *probe, MlnProbeStep step);
/* The extra Get that identifies a model where its name does not. Empty if the protocol has none. */
const MlnBytes *mln_probe_clue_question(const MlnProbe *probe);
gboolean mln_probe_is_on(const MlnProbe *probe);
gboolean mln_probe_has_expected_name(const MlnProbe *probe);
gboolean mln_probe_asks_unusual_name(const MlnProbe *probe);
/* Chooses the model and ends the probe, unless that extra Get must be sent first. */
MlnProbeState mln_probe_conclude(MlnProbe *probe);
MlnProbeState mln_probe_conclude_with(MlnProbe *probe, const MlnBytes *clue);
