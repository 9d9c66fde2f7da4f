// A plug-in for the tests alone. It moves a drawable's stored bytes to or from the file "pixels",
// since every export format would convert them on the way. It starts with GIMP and stays, because
// starting takes longer than most tests. In HOME, it reads "get ID" or "put ID" from the pipe
// "requests", and answers "WIDTH HEIGHT COMPONENTS ENCODING" in the pipe "answers".
#include <filesystem>
#include <fstream>

#include "plugins/host/support.h"

namespace strata::host {
namespace {

constexpr const char* kName = "strata-probe";

void transfer(const std::string& verb, DrawableRef drawable, std::ostream& answers) {
  const Rect extent = extent_of(drawable);
  Pixels pixels = read_pixels(drawable);
  const Babl* format = pixels.format();
  char* bytes = reinterpret_cast<char*>(pixels.data());
  const std::streamsize size = extent.area() * pixels.pixel_bytes();
  if (verb == "get") {
    std::ofstream("pixels", std::ios::binary).write(bytes, size);
  } else {
    std::ifstream("pixels", std::ios::binary).read(bytes, size);
    write_buffer(pixels, buffer_of(drawable).get());
    gimp_drawable_update(drawable, 0, 0, extent.width, extent.height);
  }
  answers << extent.width << ' ' << extent.height << ' ' << babl_format_get_n_components(format)
          << ' ' << babl_format_get_encoding(format) << '\n'
          << std::flush;
}

void serve() {
  gegl_init(nullptr, nullptr);
  std::filesystem::current_path(g_getenv("HOME"));
  std::ifstream requests("requests");
  std::ofstream answers("answers");
  std::string verb;
  for (int id = 0; requests >> verb >> id;) transfer(verb, drawable_from_id(id), answers);
}

#if STRATA_GIMP_API == 3

GimpValueArray* run(GimpProcedure* procedure, GimpProcedureConfig* /*config*/, gpointer /*data*/) {
  gimp_procedure_persistent_ready(procedure);
  serve();
  return gimp_procedure_new_return_values(procedure, GIMP_PDB_SUCCESS, nullptr);
}

void init_class(gpointer type_class, gpointer /*data*/) {
  auto* plug_in = static_cast<GimpPlugInClass*>(type_class);
  plug_in->query_procedures = [](GimpPlugIn*) { return g_list_append(nullptr, g_strdup(kName)); };
  plug_in->create_procedure = [](GimpPlugIn* self, const gchar* name) {
    return gimp_procedure_new(self, name, GIMP_PDB_PROC_TYPE_PERSISTENT, run, nullptr, nullptr);
  };
  plug_in->set_i18n = nullptr;
}

int start(int argc, char** argv) {
  return gimp_main(
      g_type_register_static_simple(GIMP_TYPE_PLUG_IN, "StrataProbe", sizeof(GimpPlugInClass),
                                    init_class, sizeof(GimpPlugIn), nullptr, GTypeFlags{}),
      argc, argv);
}

#else

void query() {
  gimp_install_procedure(kName, "", "", "", "", "", nullptr, nullptr, GIMP_EXTENSION, 0, 0, nullptr,
                         nullptr);
}

void run(const gchar*, gint, const GimpParam*, gint* /*count*/, GimpParam** /*values*/) {
  gimp_extension_ack();
  serve();
  gimp_quit();
}

int start(int argc, char** argv) {
  static const GimpPlugInInfo info{nullptr, nullptr, query, run};
  return gimp_main(&info, argc, argv);
}

#endif

}  // namespace
}  // namespace strata::host

int main(int argc, char** argv) { return strata::host::start(argc, argv); }
