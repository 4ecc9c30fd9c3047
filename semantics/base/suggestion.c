#include "semantics/base/suggestion.h"

#include <stdbool.h>
#include <string.h>

enum { LONGEST_NAME = 48 };

// Insertions, deletions, replacements and swaps of neighbours; letter case is free.
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    unsigned char cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            int best = (int)(i + j);
            if (i && j) {
                bool differ = g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1]);
                best = MIN(cost[i - 1][j - 1] + differ, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                best = MIN(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = (unsigned char)best;
        }
    }
    return cost[a_length][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    size_t wanted_length = strlen(suggestion->wanted);
    size_t length = strlen(candidate);
    if (wanted_length > LONGEST_NAME || length > LONGEST_NAME) {
        return;
    }
    size_t distance = edit_distance(suggestion->wanted, wanted_length, candidate, length);
    bool near = distance <= (wanted_length + 1) / 3 && distance < MAX(length, wanted_length);
    // Ties go to the first in the alphabet, so that the order of offers does not show.
    bool better = !suggestion->best || distance < suggestion->distance ||
                  (distance == suggestion->distance && strcmp(candidate, suggestion->best) < 0);
    if (near && better && strcmp(candidate, suggestion->wanted) != 0) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *suggestion_text(const Suggestion *suggestion, Arena *arena) {
    return suggestion->best ? arena_printf(arena, "; did you mean `%s`?", suggestion->best) : "";
}
