#include "face_types.h"

#include "base/text/text.h"
#include "mesh/geometry.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// In the words of Fluent, OpenFOAM and SimVascular.
    FaceKind
    kind_of_type(const std::string &type)
    {
      for (const auto &[types, kind] :
           {std::pair("patch mapped mappedpatch interior material", FaceKind::unknown),
            {"wall mappedwall", FaceKind::wall},
            {"velocity-inlet mass-flow-inlet pressure-inlet inlet-vent intake-fan",
             FaceKind::inlet},
            {"pressure-outlet outflow mass-flow-outlet outlet-vent exhaust-fan",
             FaceKind::outlet},
            {"cap", FaceKind::cap}})
        if (is_among(lower_case(type), types))
          return kind;
      return type.empty() ? FaceKind::unknown : FaceKind::foreign;
    }

    bool
    has_word(const Face &face, const std::initializer_list<const char *> words)
    {
      return std::any_of(words.begin(), words.end(), [&](const char *word) {
        return contains(lower_case(face.name), word);
      });
    }

    void
    judge_inner_face(const Mesh &mesh, const Face &face, Log &log)
    {
      const std::string place =
        fmt::format("{}: the face '{}' has fluid on both sides, as at {}", mesh.source,
                    face.name, format_place(mesh, face.triangles[0]));
      const std::string remedy =
        "Give a flap or a leaflet a thickness, and leave its inside out of the mesh.";
      const FaceKind kind = declared_kind(mesh, face), raw_kind = kind_of_type(face.type);
      if (kind == FaceKind::wall)
        throw InputError(fmt::format("{}, and is a wall. Blood would cross such a "
                                     "two-sided wall or baffle. {} If it may "
                                     "cross, give the face the type interior.",
                                     place, remedy));
      if (raw_kind == FaceKind::wall ||
          has_word(face, {"wall", "baffle", "flap", "leaflet", "septum"}))
        log.warn(fmt::format("{}, so it is a section, which blood crosses freely. It "
                             "cannot be a thin wall. {}",
                             place, remedy));
      else if (raw_kind != FaceKind::unknown)
        log.warn(fmt::format("{}, so it is a section, which blood crosses freely. Its "
                             "type '{}' does nothing.",
                             place, excerpt(face.type)));
    }
  } // namespace

  std::optional<bool>
  is_called_cap(const std::string &given_name)
  {
    const std::string name = lower_case(given_name);
    if (starts_with(name, "wall"))
      return false;
    if (contains(name, "inlet") || contains(name, "outlet") || contains(name, "flow") ||
        starts_with(name, "cap"))
      return true;
    return contains(name, "wall") ? std::optional(false) : std::nullopt;
  }

  FaceKind
  declared_kind(const Mesh &mesh, const Face &face)
  {
    const FaceKind kind = kind_of_type(face.type);
    if (kind != FaceKind::wall && kind != FaceKind::unknown)
      return kind;
    const auto is_no_wall = [](const Face &other) {
      return !other.interior && kind_of_type(other.type) != FaceKind::wall;
    };
    if (kind == FaceKind::wall &&
        std::count_if(mesh.faces.begin(), mesh.faces.end(), is_no_wall) >= 2 &&
        (face.interior || !is_called_cap(face.name).value_or(false)))
      return kind;
    return !is_called_cap(face.name) && has_word(face, {"symm", "periodic", "cyclic"})
             ? FaceKind::foreign
             : FaceKind::unknown;
  }

  std::string
  why_foreign(const Face &face)
  {
    return (kind_of_type(face.type) == FaceKind::foreign
              ? fmt::format("its type is '{}'", excerpt(face.type))
              : "it is named like a plane of symmetry or of periodicity") +
           ", and there is no such condition. Mesh the whole vessel, in one piece";
  }

  void
  judge_face_types(const Mesh &mesh, Log &log)
  {
    for (const Face &face : mesh.faces)
      if (face.interior)
        judge_inner_face(mesh, face, log);
      else if (declared_kind(mesh, face) == FaceKind::foreign)
        log.warn(fmt::format("{}: the face '{}': {}. An outlet would leak there, and a "
                             "wall would slow the flow.",
                             mesh.source, face.name, why_foreign(face)));
  }
} // namespace hb_ns
