// Most of the time that a description takes to compile goes into these.
#include "common/base/text.h"
#include "common/description/pointing.h"
#include "common/image/pointwise.h"
