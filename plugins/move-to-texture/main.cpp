#include "common/base/text.h"
#include "plugins/host/document/moving.h"
#include "plugins/host/plug_in.h"

int main(int argc, char** argv) {
  static const strata::host::Action action{
      .procedure = "plug-in-strata-move-to-texture",
      .label = N_("Move to Te_xture"),
      .summary = N_("Take the selected detail out of the shapes and shading, into the fine layers"),
      .help = N_("The picture stays the same. The detail goes to the selected texture layer, or "
                 "else to the coarsest."),
      .run = strata::host::move_to_texture};
  return strata::host::serve(action, argc, argv);
}
