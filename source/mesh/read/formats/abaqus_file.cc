#include "abaqus_geometry.h"
#include "base/limits.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "formats.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace hb_ns
{
  namespace
  {
    /// deal.II reads this format too, but only its hexahedra.
    class AbaqusParser
    {
    public:
      AbaqusParser(const std::string &text, const std::string &file)
        : elements(file)
        , present_file(file)
      {
        read_lines(text);
        require_whole_element();
        for (auto &entry : file_elements)
          for (unsigned int &corner : entry.second.corners)
            {
              const auto vertex = vertex_of_node.find(corner);
              if (vertex == vertex_of_node.end())
                throw InputError(fmt::format("{}: element {} has node {}, which does not "
                                             "exist. Export the mesh again.",
                                             file, entry.first, corner));
              corner = vertex->second;
            }
        place_instance(placement, elements.mesh.vertices);
        add_surfaces();
        add_sets();
        elements.name_unread("keywords", unread);
      }

      ElementMesh elements;

    private:
      struct Element
      {
        Corners corners;
        bool is_cell;
        bool has_region = false;
      };

      struct ElementSet
      {
        std::string name;
        std::vector<unsigned int> members = {};
        /// It only serves a surface or the program that wrote it.
        bool is_helper = false;
      };

      struct SurfaceRow
      {
        std::string surface, elements, side, file;
        std::size_t line;
      };

      [[noreturn]] void
      reject(const std::string &problem) const
      {
        throw InputError(file_and_line(present_file, line_number) + ": " + problem);
      }

      void
      read_lines(const std::string &text)
      {
        allowance += 10 * text.size();
        for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1)
          {
            end = std::min(text.find('\n', start), text.size());
            ++line_number;
            const std::string line =
              trim(std::string_view(text).substr(start, end - start));
            if (line.empty() || starts_with(line, "**"))
              continue;
            std::vector<std::string> fields = split(line, ',');
            while (!fields.empty() && fields.back().empty())
              fields.pop_back();
            if (line[0] == '*')
              read_keyword(fields);
            else if (!fields.empty())
              read_data(fields);
          }
      }

      /// Its lines stand in place of the one that names it.
      void
      include(const std::string &path)
      {
        if (++n_included > limits::max_included_files)
          reject(fmt::format(
            "that makes more than {} included files. Does one include itself?",
            limits::max_included_files));
        const std::string file = path_beside(elements.mesh.source, path);
        const std::string outer_file = std::exchange(present_file, file);
        const std::size_t outer_line = std::exchange(line_number, 0);
        read_lines(read_text_file(file));
        present_file = outer_file;
        line_number = outer_line;
      }

      double
      number(const std::string &field) const
      {
        if (const auto value = field.empty() ? 0 : parse_number(field))
          return *value;
        reject(fmt::format("'{}' is no number. Export the mesh again.", excerpt(field)));
      }

      unsigned int
      label(const std::string &field) const
      {
        const double value = number(field);
        if (value < 1 || value > 2e9 || value != std::floor(value))
          reject(fmt::format("'{}' is no label. Export the mesh again.", excerpt(field)));
        return value;
      }

      void
      require_whole_element() const
      {
        if (!pending.empty())
          reject("the element before lacks nodes. Copy or export the mesh again.");
      }

      ElementSet &
      set_called(const std::string &name)
      {
        return sets.try_emplace(lower_case(name), ElementSet{name}).first->second;
      }

      /// Sets of sets could otherwise grow without bound.
      void
      spend(const std::size_t n_members)
      {
        if (n_members > allowance)
          reject("its sets are far larger than the mesh. Export it without them.");
        allowance -= n_members;
      }

      /// Of a label or a set's name, either of which may follow "Instance.".
      std::vector<unsigned int>
      members_of(const std::string &field, const bool marks_helper)
      {
        const std::string name = lower_case(unquote(field));
        const std::string own = name.substr(name.rfind('.') + 1);
        for (const std::string &key : {name, own})
          if (const auto set = sets.find(key); set != sets.end() && !parse_number(key))
            {
              spend(set->second.members.size());
              set->second.is_helper = set->second.is_helper || marks_helper;
              return set->second.members;
            }
        if (!parse_number(own))
          reject(
            fmt::format("there is no set '{}'. Export the mesh again.", excerpt(field)));
        return {label(own)};
      }

      void
      read_keyword(const std::vector<std::string> &fields)
      {
        const std::string name = join(split_words(lower_case(fields[0].substr(1))), " ");
        std::map<std::string, std::string> given;
        for (const std::string &field : fields)
          {
            const std::size_t equals = std::min(field.find('='), field.size());
            given[lower_case(trim(field.substr(0, equals)))] =
              unquote(field.substr(std::min(equals + 1, field.size())));
          }
        if (name != "include")
          {
            require_whole_element();
            keyword = name;
            options = given;
            judge_keyword();
            start_block();
          }
        if (given.count("input") > 0 &&
            is_among(name, "include node element elset surface"))
          include(given["input"]);
      }

      void
      judge_keyword()
      {
        if (is_among(keyword,
                     "nmap ngen nfill ncopy elgen elcopy imperfection adjust import"))
          reject("*" + keyword +
                 " makes or moves a part of the mesh, and is not applied. Export each "
                 "node and element where it lies.");
        if (!is_among(keyword,
                      "node|element|elset|surface|system|nset|heading|preprint|part|end "
                      "part|assembly|end assembly|instance|"
                      "end instance|solid section|shell section|fluid section|surface "
                      "section|material|step|end step|restart|output|"
                      "node output|element output|node print|el print",
                      '|'))
          unread.insert('*' + keyword);
      }

      void
      start_block()
      {
        if (keyword == "part" && !elements.mesh.vertices.empty())
          reject("there is a second part. Export the fluid's part alone.");
        is_beside_instance = is_beside_instance || keyword == "end instance";
        if (keyword == "instance" && ++n_instances > 1)
          reject("there is a second instance. Export the fluid's part alone, or without "
                 "parts and assemblies.");
        if (keyword == "node" && options.count("system") > 0 &&
            lower_case(options["system"]) != "r")
          reject("the nodes are not Cartesian. Export them in the global system.");
        shape = abaqus_shape(lower_case(options["type"]));
        if (keyword == "element" && shape.n_nodes == 0 &&
            contains(lower_case(options["type"]), "c3d"))
          reject(fmt::format("the type {} is not known. Export tetrahedra, such as C3D4.",
                             excerpt(options["type"])));
        if (keyword == "element" && shape.n_nodes > 0 && is_beside_instance)
          reject("these elements belong to no part. Export the mesh without parts and "
                 "assemblies.");
        current_set =
          (keyword == "element" || keyword == "elset") && !options["elset"].empty()
            ? &set_called(options["elset"])
            : nullptr;
        if (current_set && options.count("internal") > 0)
          current_set->is_helper = true;
      }

      void
      read_data(const std::vector<std::string> &fields)
      {
        // The assembly's own nodes are reference points.
        if (keyword == "node" && !is_beside_instance)
          {
            if (fields.size() < 4)
              reject("the node lacks coordinates. Export a mesh in three dimensions.");
            std::vector<Point> &vertices = elements.mesh.vertices;
            if (!vertex_of_node.emplace(label(fields[0]), vertices.size()).second)
              reject("this node comes twice. Export the fluid's part alone.");
            vertices.push_back(
              {{number(fields[1]), number(fields[2]), number(fields[3])}});
          }
        else if (keyword == "element" && shape.n_nodes > 0)
          read_element(fields);
        else if (keyword == "elset" && current_set)
          read_members(fields, current_set->members);
        else if (keyword == "surface" && lower_case(options["type"]) != "node")
          surface_rows.push_back({options["name"], fields[0],
                                  fields.size() > 1 ? lower_case(fields[1]) : "",
                                  present_file, line_number});
        else if (keyword == "instance")
          {
            if (placement.size() + fields.size() != (placement.empty() ? 3 : 10))
              reject("expected the three numbers of a shift, and then the seven of a "
                     "turn. Export the mesh again.");
            for (const std::string &field : fields)
              placement.push_back(number(field));
          }
        else if (keyword == "system" &&
                 std::any_of(fields.begin(), fields.end(), [&](const std::string &field) {
                   return number(field) != 0;
                 }))
          reject("the nodes are in a local system, and so moved or turned. Export them "
                 "in the global one.");
      }

      void
      read_element(const std::vector<std::string> &fields)
      {
        for (const std::string &field : fields)
          pending.push_back(label(field));
        if (pending.size() <= shape.n_nodes)
          return;
        if (pending.size() > shape.n_nodes + 1)
          reject(fmt::format("the element needs {} nodes. Export the mesh again.",
                             shape.n_nodes));
        const auto first = pending.begin() + 1;
        if (!file_elements
               .emplace(pending[0],
                        Element{{first, first + shape.n_corners}, shape.is_cell})
               .second)
          reject("this element comes twice. Export the fluid's part alone.");
        elements.is_quadratic =
          elements.is_quadratic || (shape.is_cell && shape.n_nodes > shape.n_corners);
        if (current_set)
          current_set->members.push_back(pending[0]);
        pending.clear();
      }

      void
      read_members(const std::vector<std::string> &fields,
                   std::vector<unsigned int> &members)
      {
        if (options.count("generate") == 0)
          {
            for (const std::string &field : fields)
              for (const unsigned int member : members_of(field, false))
                members.push_back(member);
            return;
          }
        const std::size_t last = label(fields[fields.size() > 1 ? 1 : 0]);
        const std::size_t step = fields.size() > 2 ? label(fields[2]) : 1;
        for (std::size_t member = label(fields[0]); member <= last; member += step)
          {
            spend(1);
            members.push_back(member);
          }
      }

      void
      add_surfaces()
      {
        for (const SurfaceRow &row : surface_rows)
          {
            present_file = row.file;
            line_number = row.line;
            const unsigned int face = elements.face(-1, row.surface);
            const std::size_t side =
              row.side.size() == 2 && row.side[0] == 's' ? row.side[1] - '1' : 9;
            for (const unsigned int member : members_of(row.elements, true))
              {
                const auto found = file_elements.find(member);
                if (found == file_elements.end())
                  reject(fmt::format("there is no element {}. Export the mesh again.",
                                     member));
                const Element &element = found->second;
                const std::vector<Corners> sides =
                  element.is_cell ? sides_of_cell(element.corners)
                                  : std::vector<Corners>{element.corners};
                if (element.is_cell && side >= sides.size())
                  reject("the row names no side of its cells. Add one, such as S1.");
                elements.add_polygon(sides[element.is_cell ? side : 0], face);
              }
          }
      }

      void
      add_sets()
      {
        // gmsh makes a set of each entity, beside those of the user's groups.
        const auto is_automatic = [](const std::string &key) {
          const std::string stem = key.substr(0, key.find_first_of("0123456789"));
          return stem != key && (stem == "surface" || stem == "volume");
        };
        std::set<bool> kinds_with_groups;
        for (const bool automatic : {false, true})
          {
            const std::set<bool> passed_over = kinds_with_groups;
            for (auto &[key, set] : sets)
              if (!set.is_helper && is_automatic(key) == automatic)
                for (const unsigned int member :
                     std::set(set.members.begin(), set.members.end()))
                  if (const auto found = file_elements.find(member);
                      found != file_elements.end() &&
                      passed_over.count(found->second.is_cell) == 0)
                    {
                      Element &element = found->second;
                      kinds_with_groups.insert(element.is_cell);
                      element.has_region = true;
                      if (element.is_cell)
                        elements.add_cell(element.corners, elements.region(-1, set.name));
                      else
                        elements.add_polygon(element.corners,
                                             elements.face(-1, set.name));
                    }
          }
        for (const auto &entry : file_elements)
          if (entry.second.is_cell && !entry.second.has_region)
            elements.add_cell(entry.second.corners, ElementMesh::no_region);
      }

      std::string present_file;
      std::size_t allowance = 0, n_included = 0;
      std::vector<double> placement;
      bool is_beside_instance = false;
      std::set<std::string> unread;
      std::size_t line_number = 0;
      unsigned int n_instances = 0;
      std::string keyword;
      std::map<std::string, std::string> options;
      AbaqusShape shape;
      ElementSet *current_set = nullptr;
      /// The label and nodes of an element that goes on in the next line.
      std::vector<unsigned int> pending;
      std::map<unsigned int, unsigned int> vertex_of_node;
      std::map<unsigned int, Element> file_elements;
      /// By their names in lower case.
      std::map<std::string, ElementSet> sets;
      std::vector<SurfaceRow> surface_rows;
    };
  } // namespace

  ElementMesh
  parse_abaqus(const std::string &text, const std::string &file)
  {
    return std::move(AbaqusParser(text, file).elements);
  }
} // namespace hb_ns
