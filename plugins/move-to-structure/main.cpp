#include "common/base/text.h"
#include "plugins/host/document/moving.h"
#include "plugins/host/plug_in.h"

int main(int argc, char** argv) {
  static const strata::host::Action action{
      .procedure = "plug-in-strata-move-to-structure",
      .label = N_("Move to St_ructure"),
      .summary = N_("Take the selected detail out of the fine layers, into the shapes and shading"),
      .help = N_("The picture stays the same. With a texture layer selected, only that one gives; "
                 "otherwise all do."),
      .run = strata::host::move_to_structure};
  return strata::host::serve(action, argc, argv);
}
