#include "plugins/host/serve.h"

int main(int argc, char** argv) { return strata::host::serve(strata::filters::skin(), argc, argv); }
