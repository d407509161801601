/* The functions of libgsf that Mullion calls: see base/late.h. */
#pragma once

#include "base/late.h"

#include <gsf/gsf-infile-impl.h>
#include <gsf/gsf.h>

#define gsf_infile_get_type MLN_LATE(GSF, gsf_infile_get_type)
#define gsf_infile_name_by_index MLN_LATE(GSF, gsf_infile_name_by_index)
#define gsf_infile_num_children MLN_LATE(GSF, gsf_infile_num_children)
#define gsf_infile_zip_new MLN_LATE(GSF, gsf_infile_zip_new)
#define gsf_input_get_type MLN_LATE(GSF, gsf_input_get_type)
#define gsf_input_memory_new MLN_LATE(GSF, gsf_input_memory_new)
#define gsf_input_read MLN_LATE(GSF, gsf_input_read)
#define gsf_input_remaining MLN_LATE(GSF, gsf_input_remaining)
#define gsf_input_size MLN_LATE(GSF, gsf_input_size)
#define gsf_input_tell MLN_LATE(GSF, gsf_input_tell)
