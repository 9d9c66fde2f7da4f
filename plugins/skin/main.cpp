#include "common/catalogue.h"
#include "plugins/host/plug_in.h"

int main(int argc, char** argv) { return strata::host::serve(strata::filters::skin(), argc, argv); }
