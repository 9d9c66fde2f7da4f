#include "common/base/text.h"
#include "plugins/host/document/moving.h"
#include "plugins/host/plug_in.h"

int main(int argc, char** argv) {
  static const strata::Filter description{
      .name = "move-to-structure",
      .label = N_("Move to St_ructure"),
      .summary = N_("Move the selected part of a split's texture into its structure"),
      .help = N_("The picture stays the same. With a texture layer selected, only that one gives; "
                 "otherwise all do.")};
  return strata::host::serve(description, strata::host::move_to_structure, argc, argv);
}
