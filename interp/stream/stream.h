// The stream engine: the samples and taints of the direct interpreter, computed block by block.
// docs/performance.md describes its passes.
#pragma once

#include "interp/engine.h"

Engine *stream_open(const Run *run);
