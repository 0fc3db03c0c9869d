#include "base/text/table.h"
#include "base/text/text.h"
#include "solver_xml.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

namespace hb_ns
{
  namespace
  {
    using Node = SolverXml::Node;

    std::string
    attribute(const Node node, const char *name)
    {
      return trim(node.attribute(name).value());
    }

    bool
    is_fluid_domain(SolverXml &xml, const Node domain)
    {
      return xml.word(domain, "Equation", "fluid") == "fluid";
    }

    /// The ids that a mesh's cells bear; none if they are not known.
    std::set<double>
    domain_ids(SolverXml &xml, const Node mesh, const ImportedCase &imported)
    {
      std::set<double> ids;
      if (xml.child(mesh, "Domain"))
        ids.insert(xml.number(mesh, "Domain"));
      if (!xml.child(mesh, "Domain_file_path"))
        return ids;
      const std::string file = imported.locate(xml.path(mesh, "Domain_file_path"));
      if (std::error_code error;
          contains(lower_case(file.substr(file.rfind('.') + 1)), "vt") ||
          !std::filesystem::exists(file, error))
        return {};
      for (const TableRow &row : read_table(file).rows)
        ids.insert(row.values.begin(), row.values.end());
      return ids;
    }

    /// Those of the equation that have cells in the mesh, or may have.
    std::vector<Node>
    domains_of(SolverXml &xml,
               const Node equation,
               const Node mesh,
               const ImportedCase &imported)
    {
      const std::set<double> ids = domain_ids(xml, mesh, imported);
      std::vector<Node> domains;
      for (const Node domain : xml.children(equation, "Domain"))
        if (ids.empty() ||
            ids.count(parse_number(attribute(domain, "id")).value_or(-1)) > 0)
          domains.push_back(domain);
      return domains;
    }

    /// The first mesh with fluid in it, and the element that has this fluid's properties.
    std::pair<Node, Node>
    find_fluid(SolverXml &xml,
               const Node equation,
               const std::vector<Node> &meshes,
               ImportedCase &imported)
    {
      for (const Node mesh : meshes)
        {
          const std::vector<Node> domains = domains_of(xml, equation, mesh, imported);
          const auto fluid =
            std::find_if(domains.begin(), domains.end(),
                         [&](const Node domain) { return is_fluid_domain(xml, domain); });
          if (fluid == domains.end())
            continue;
          for (const Node other : domains)
            if (other != *fluid)
              imported.omissions.push_back(fmt::format(
                "Domain {} ({}). All cells are given the fluid of domain {}; if some are "
                "solid, set Mesh/Region.",
                excerpt(attribute(other, "id")), SolverXml::place(other),
                excerpt(attribute(*fluid, "id"))));
          return {mesh, xml.child(*fluid, "Viscosity") ? *fluid : equation};
        }
      if (!xml.child(equation, "Viscosity") && !xml.children(equation, "Domain").empty())
        throw InputError(
          SolverXml::place(equation) +
          ": no mesh belongs to a fluid <Domain> of this equation. Correct the ids.");
      return {meshes[0], equation};
    }

    void
    read_xml_fluid(SolverXml &xml,
                   const Node equation,
                   const Node owner,
                   ImportedCase &imported)
    {
      const Node viscosity = xml.child(owner, "Viscosity", true);
      const double density = xml.number(
        owner, xml.child(owner, "Fluid_density") ? "Fluid_density" : "Density");
      const std::string model = lower_case(attribute(viscosity, "model"));

      ImportedSection &fluid = imported.fluid;
      // Casson's law is written there with the roots of viscosity and yield stress.
      const bool is_casson = starts_with(model, "casson");
      const bool is_carreau = starts_with(model, "carreau");
      if (!is_casson && !is_carreau && !model.empty() &&
          !is_among(model, "constant const newtonian"))
        throw InputError(fmt::format("{}: the viscosity model '{}' is unknown. Use "
                                     "Constant, Carreau-Yasuda or Cassons.",
                                     SolverXml::place(viscosity), excerpt(model)));
      const double at_high_shear =
        is_casson
          ? std::pow(xml.number(viscosity, "Asymptotic_viscosity_parameter"), 2)
          : xml.number(viscosity,
                       is_carreau ? "Limiting_high_shear_rate_viscosity" : "Value");
      imported.set_density(density, at_high_shear);
      fluid.set("Viscosity", at_high_shear);
      if (is_carreau)
        {
          fluid.set("Viscosity model", "carreau-yasuda");
          fluid.set("Zero-shear viscosity",
                    xml.number(viscosity, "Limiting_low_shear_rate_viscosity"));
          fluid.set("Relaxation time",
                    xml.number(viscosity, "Shear_rate_tensor_multiplier"));
          fluid.set("Power index", xml.number(viscosity, "Power_law_index"));
          fluid.set("Transition exponent",
                    xml.number(viscosity, "Shear_rate_tensor_exponent"));
        }
      if (is_casson)
        {
          fluid.set("Viscosity model", "casson");
          fluid.set("Yield stress",
                    std::pow(xml.number(viscosity, "Yield_stress_parameter"), 2));
          if (xml.child(viscosity, "Low_shear_rate_threshold"))
            fluid.set("Lowest shear rate",
                      xml.number(viscosity, "Low_shear_rate_threshold"));
        }
      const std::string backflow = "Backflow_stabilization_coefficient";
      imported.set_backflow(xml.child(owner, backflow) ? xml.number(owner, backflow)
                                                       : 0.2);
      xml.account_for_the_rest(viscosity, imported);
      if (owner != equation)
        xml.account_for_the_rest(owner, imported);
    }

    /// Sets the waveform. A ramp has none once it is over, so it returns its last value.
    std::optional<double>
    read_unsteady(SolverXml &xml,
                  const Node node,
                  ImportedCondition &condition,
                  ImportedCase &imported)
    {
      const bool has_points = xml.child(node, "Temporal_values_file_path") ||
                              !xml.child(node, "Fourier_coefficients_file_path");
      const TimeSeries series = imported.set_waveform(
        condition, xml.path(node, has_points ? "Temporal_values_file_path"
                                             : "Fourier_coefficients_file_path"));
      if (!xml.flag(node, "Ramp_function", false) || !has_points || series.values.empty())
        return std::nullopt;
      condition.comments.push_back("The value at which the ramp in " +
                                   condition.get("Waveform") + " ends.");
      condition.settings = {{"Type", condition.get("Type")}};
      return series.values.back();
    }

    void
    read_dirichlet(SolverXml &xml,
                   const Node node,
                   const bool is_steady,
                   ImportedCondition &condition,
                   ImportedCase &imported)
    {
      const std::string profile = xml.word(node, "Profile", "flat");
      const bool is_flow = xml.flag(node, "Impose_flux", false);
      if (xml.child(node, "Effective_direction"))
        return imported.leave_open(condition,
                                   "it fixes only some components of the velocity");
      if (is_steady && (!xml.child(node, "Value") || xml.number(node, "Value") == 0))
        return condition.set("Type", "wall");
      if (profile != "flat" && profile != "parabolic")
        return imported.leave_open(condition, "its profile is " + excerpt(profile));

      // Its values point along the outward normal.
      condition.set("Type", "inflow");
      if (const auto value = is_steady ? xml.number(node, "Value")
                                       : read_unsteady(xml, node, condition, imported))
        condition.set("Flow", -*value);
      else
        condition.set("Positive direction", "out");
      condition.set("Profile", profile == "flat" ? "plug" : "parabolic");
      condition.has_velocities = !is_flow;
      condition.loses_rim =
        profile == "flat" && !xml.flag(node, "Zero_out_perimeter", true);
    }

    /// Where two Dirichlet faces meet, the later holds.
    void
    settle_rims(ImportedCase &imported)
    {
      bool wall_follows = false;
      for (auto condition = imported.conditions.rbegin();
           condition != imported.conditions.rend(); ++condition)
        {
          wall_follows = wall_follows || ends_with(condition->get("Type"), "wall");
          if (!condition->loses_rim)
            continue;
          imported.doubts.push_back(fmt::format(
            "{} has Zero_out_perimeter false. {}", condition->name,
            wall_follows
              ? "A later wall stops its rim, so less flow enters than its value "
                "says. Scale keeps it so."
              : "Its rim moves in svMultiPhysics; here it rests, and the same "
                "flow passes within."));
          condition->keeps_rim = !wall_follows;
          condition->loses_rim = wall_follows;
        }
    }

    void
    read_coupled(SolverXml &xml,
                 const Node node,
                 ImportedCondition &condition,
                 ImportedCase &imported)
    {
      const Node interface = xml.child(node.parent(), "svZeroDSolver_interface");
      // Later versions have the block's name one level down.
      const Node owner = xml.child(node, "Coupling_interface")
                           ? xml.child(node, "Coupling_interface")
                           : node;
      const Node block = xml.child(owner, "svZeroDSolver_block");
      if (!interface || !block)
        return imported.leave_open(
          condition,
          "it is coupled to a closed-loop or 0D model, but to no block of svZeroDSolver");
      condition.settings = {{"Type", "network"}, {"Block", unquote(block.child_value())}};
      if (starts_with(xml.word(node, "Type", ""), "dir"))
        {
          const std::string profile = xml.word(node, "Profile", "flat");
          condition.set("Profile", profile == "flat" ? "plug" : "parabolic");
          if (profile != "flat" && profile != "parabolic")
            imported.omissions.push_back(
              fmt::format("The profile '{}' of {}, which is parabolic here.",
                          excerpt(profile), condition.name));
        }
      xml.child(node, "Impose_flux");
      if (!imported.network.get("File").empty())
        return;

      imported.network.set("File", xml.path(interface, "Configuration_file"));
      for (const char *start : {"Initial_pressures", "Initial_flows"})
        if (xml.child(interface, start) && xml.number(interface, start) != 0)
          imported.doubts.push_back(
            fmt::format("<{}> is not used. A closed loop has its blood volume from "
                        "initial_condition in {}.",
                        start, imported.network.get("File")));
    }

    void
    read_membrane(SolverXml &xml,
                  const Node equation,
                  ImportedCondition &wall,
                  ImportedCase &imported)
    {
      const auto take = [&](const std::string &name, const std::string &entry,
                            const std::optional<double> otherwise) {
        if (xml.child(equation, name) || otherwise)
          wall.set(entry,
                   xml.child(equation, name) ? xml.number(equation, name) : *otherwise);
      };
      wall.set("Type", "elastic wall");
      if (const Node variable = xml.child(equation, "Variable_wall_properties"))
        {
          wall.set("Properties file", xml.path(variable, "Wall_properties_file_path"));
          for (const char *overruled : {"Elasticity_modulus", "Shell_thickness"})
            xml.child(equation, overruled);
        }
      else
        {
          take("Elasticity_modulus", "Elastic modulus", 1e7);
          take("Shell_thickness", "Thickness", {});
          if (wall.get("Thickness").empty())
            imported.omissions.push_back(fmt::format(
              "The thickness of {}, for want of <Shell_thickness>. Set it.", wall.name));
        }
      take("Poisson_ratio", "Poisson ratio", 0.3);
      take("Solid_density", "Wall density", 0.5);
    }

    void
    read_xml_condition(SolverXml &xml,
                       const Node node,
                       ImportedCondition &condition,
                       ImportedCase &imported)
    {
      const std::string type =
        lower_case(unquote(xml.child(node, "Type", true).child_value()));
      const std::string time = xml.word(node, "Time_dependence", "steady");
      const bool is_dirichlet = type == "dir" || type == "dirichlet";
      const bool is_neumann = type == "neu" || type == "neumann";
      const bool is_given = time == "steady" || time == "unsteady";
      if (time == "coupled")
        read_coupled(xml, node, condition, imported);
      else if (type == "cmm")
        read_membrane(xml, node.parent(), condition, imported);
      else if (is_dirichlet && is_given)
        read_dirichlet(xml, node, time == "steady", condition, imported);
      else if (is_dirichlet && time == "general" && xml.child(node, "Bct_file_path"))
        {
          condition.settings = {{"Type", "velocity"},
                                {"File", xml.path(node, "Bct_file_path")}};
        }
      else if (const char *const by_node = "Temporal_and_spatial_values_file_path";
               is_dirichlet && time == "general" && xml.child(node, by_node))
        condition.settings = {{"Type", "velocity"}, {"File", xml.path(node, by_node)}};
      else if (is_neumann && is_given)
        {
          condition.set("Type", "pressure");
          if (time == "steady")
            condition.set("Pressure",
                          xml.child(node, "Value") ? xml.number(node, "Value") : 0);
          else if (const auto value = read_unsteady(xml, node, condition, imported))
            condition.set("Pressure", *value);
        }
      else if (is_neumann && time == "resistance")
        {
          condition.set("Type", "resistance");
          condition.set("Resistance", xml.number(node, "Value"));
        }
      else if (is_neumann && (time == "rcr" || time == "windkessel"))
        {
          const Node values = xml.child(node, "RCR_values", true);
          condition.set("Type", "rcr");
          for (const char *entry :
               {"Proximal resistance", "Capacitance", "Distal resistance"})
            condition.set(entry, xml.number(values, replace_all(entry, " ", "_")));
          // svFSI has it beside the values.
          for (const Node parent : {node, values})
            if (xml.child(parent, "Distal_pressure"))
              condition.set("Distal pressure", xml.number(parent, "Distal_pressure"));
          xml.account_for_the_rest(values, imported);
        }
      else
        imported.leave_open(condition, fmt::format("there is none like '{}' with '{}'",
                                                   excerpt(type), excerpt(time)));
      xml.account_for_the_rest(node, imported);
    }

    Node
    find_flow_equation(SolverXml &xml, ImportedCase &imported)
    {
      Node flow;
      for (const Node equation : xml.children(xml.root(), "Add_equation"))
        {
          const std::string type = lower_case(attribute(equation, "type"));
          if (!flow && (type == "fluid" || type == "fsi" || type == "cmm"))
            flow = equation;
          if (flow != equation)
            imported.omissions.push_back(fmt::format(
              "The equation '{}' ({}).", excerpt(type), SolverXml::place(equation)));
          else if (type == "fsi")
            imported.omissions.push_back(
              fmt::format("The moving, deformable wall of '{}'. All walls are rigid "
                          "here; Type = elastic wall makes a membrane of one.",
                          attribute(equation, "type")));
        }
      if (!flow)
        throw InputError(SolverXml::place(xml.root()) +
                         ": there is no <Add_equation type=\"fluid\">. Name the "
                         "solver.xml of a flow simulation.");
      if (xml.child(flow, "Initialize"))
        throw InputError(
          SolverXml::place(flow) +
          ": with <Initialize> this run only prepares the wall, which a periodic flow "
          "does not need. Name the file of the run with flow.");
      return flow;
    }
  } // namespace

  ImportedCase
  import_svmultiphysics(const std::string &file)
  {
    SolverXml xml(file);
    const std::filesystem::path path = file;
    ImportedCase imported{path.parent_path(), {path.filename()}};
    const Node equation = find_flow_equation(xml, imported);
    const std::vector<Node> meshes = xml.children(xml.root(), "Add_mesh");
    if (meshes.empty())
      xml.child(xml.root(), "Add_mesh", true);
    const auto [mesh, fluid] = find_fluid(xml, equation, meshes, imported);
    read_xml_fluid(xml, equation, fluid, imported);
    for (const Node other : meshes)
      if (other != mesh)
        imported.omissions.push_back(
          fmt::format("The mesh '{}' and its conditions. Only '{}' is used.",
                      attribute(other, "name"), attribute(mesh, "name")));
    std::map<std::string, std::string> face_files;
    for (const Node face : xml.children(mesh, "Add_face"))
      {
        face_files[attribute(face, "name")] = xml.path(face, "Face_file_path");
        xml.account_for_the_rest(face, imported);
      }

    for (const Node node : xml.children(equation, "Add_BC"))
      if (const std::string name = attribute(node, "name"); face_files.count(name) > 0)
        read_xml_condition(
          xml, node,
          imported.conditions.emplace_back(ImportedCondition{{name}, face_files[name]}),
          imported);
      else if (meshes.size() == 1)
        throw InputError(
          fmt::format("{}: no <Add_face> is called '{}'. Correct the name.",
                      SolverXml::place(node), excerpt(name)));

    settle_rims(imported);
    imported.set_mesh(xml.path(mesh, "Mesh_file_path"));
    if (xml.child(mesh, "Mesh_scale_factor"))
      imported.mesh.set("Scale", xml.number(mesh, "Mesh_scale_factor"));
    for (const Node parent : {equation, mesh, xml.root()})
      xml.account_for_the_rest(parent, imported);
    return imported;
  }
} // namespace hb_ns
