#include "semantics/base/settings.h"

#include <math.h>

Settings settings_default(void) {
    Settings settings = {.sample_rate = 44100,
                         .block_size = 64,
                         .input_low = -INFINITY,
                         .input_high = INFINITY,
                         .process = "process"};
    for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
        settings.limits[limit] = limit_info(limit)->standard;
    }
    return settings;
}
