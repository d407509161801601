/* The first line of a recording. report/recording.c writes the format, sim/recording-file.c reads
 * it, and data/docs/file-formats.md describes it. */
#pragma once

#define MLN_RECORDING_FORMAT "mullion-recording"
#define MLN_RECORDING_VERSION 1
