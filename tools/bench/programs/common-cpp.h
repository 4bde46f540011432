#include "common.h"
#include <string>

static inline void absorb(const std::string &text) { absorb(text.data(), text.size()); }
