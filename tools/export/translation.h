// What each operator becomes in an export.
#pragma once

#include "tools/export/history.h"

// The Definition of one number of a node's sample.
NodeId translate_node(Circuit *circuit, const Request *request);
