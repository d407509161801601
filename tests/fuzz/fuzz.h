/* Each target takes any bytes, and aborts if a promise of the code under it does not hold. */
#pragma once

#include "protocol/codec.h"

void fuzz_codec(const MlnCodec *codec, const guint8 *data, gsize len);
void fuzz_address(GBytes *bytes);
void fuzz_table(GBytes *bytes);
void fuzz_site(GBytes *bytes);
void fuzz_snapshot(GBytes *bytes);
void fuzz_list(GBytes *bytes);
void fuzz_recording(GBytes *bytes);
void fuzz_pins(GBytes *bytes);
void fuzz_request(GBytes *bytes);
void fuzz_tokens(GBytes *bytes);

int LLVMFuzzerTestOneInput(const guint8 *data, size_t len);
