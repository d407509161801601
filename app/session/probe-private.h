/* What probe-model.c does for probe.c. */
#pragma once

#include "session/probe.h"

/* The feature that @step reads, or NULL. */
const MlnFeature *mln_probe_feature(const MlnProbe *probe, MlnProbeStep step);
/* Empty if the framing has none. */
const MlnBytes *mln_probe_clue_question(const MlnProbe *probe);
gboolean mln_probe_is_on(const MlnProbe *probe);
gboolean mln_probe_has_expected_name(const MlnProbe *probe);
gboolean mln_probe_asks_unusual_name(const MlnProbe *probe);
/* Settles on a model, unless there is a clue to ask for first. */
MlnProbeState mln_probe_conclude(MlnProbe *probe);
MlnProbeState mln_probe_conclude_with(MlnProbe *probe, const MlnBytes *clue);
