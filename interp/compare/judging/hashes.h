// Hashes of numbers, and sets of them.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

// A hash of both.
uint64_t scrambled(uint64_t state, uint64_t word);
uint64_t hash_with(uint64_t hash, double value);

GHashTable *hash_set_new(Arena *arena);
// Returns whether it is new.
bool hash_set_add(GHashTable *set, uint64_t hash);
