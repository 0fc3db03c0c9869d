#include "solver_xml.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text/text.h>

#include <fmt/core.h>

#include <filesystem>
#include <map>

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

    void
    read_xml_fluid(SolverXml &xml, const Node equation, ImportedCase &imported)
    {
      Node owner = equation;
      if (!xml.child(equation, "Viscosity"))
        for (const Node domain : xml.children(equation, "Domain"))
          if (xml.child(domain, "Viscosity") &&
              xml.word(domain, "Equation", "fluid") == "fluid")
            owner = domain;
      const Node viscosity = xml.child(owner, "Viscosity", true);
      const double density = xml.number(
        owner, xml.child(owner, "Fluid_density") ? "Fluid_density" : "Density");
      const std::string model = lower_case(attribute(viscosity, "model"));

      ImportedSection &fluid = imported.fluid;
      // Casson's law is written there with the roots of viscosity and yield stress.
      const bool is_casson = starts_with(model, "casson");
      const bool is_carreau = starts_with(model, "carreau");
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
      if (xml.child(owner, "Backflow_stabilization_coefficient"))
        {
          imported.stabilization.comments = {
            "Twice svMultiPhysics's value, whose term lacks our factor of one half."};
          imported.stabilization.set(
            "Backflow coefficient",
            2 * xml.number(owner, "Backflow_stabilization_coefficient"));
        }
      xml.account_for_the_rest(viscosity, imported);
      if (owner != equation)
        xml.account_for_the_rest(owner, imported);
    }

    void
    read_dirichlet(SolverXml &xml,
                   const Node node,
                   const bool is_steady,
                   ImportedCondition &condition,
                   ImportedCase &imported)
    {
      const std::string profile = xml.word(node, "Profile", "flat");
      const bool is_flow =
        contains(" true t 1 on yes ", " " + xml.word(node, "Impose_flux", "false") + " ");
      if (xml.child(node, "Effective_direction"))
        return imported.leave_open(condition,
                                   "it fixes only some components of the velocity");
      if (is_steady && (!xml.child(node, "Value") || xml.number(node, "Value") == 0))
        return condition.set("Type", "wall");
      if (profile != "flat" && profile != "parabolic")
        return imported.leave_open(condition, "its profile is " + excerpt(profile));

      // Its values point along the outward normal.
      condition.set("Type", "inflow");
      if (is_steady)
        condition.set("Flow", -xml.number(node, "Value"));
      else
        {
          imported.set_waveform(condition, xml.path(node, "Temporal_values_file_path"));
          condition.set("Positive direction", "out");
        }
      condition.set("Profile", profile == "flat" ? "plug" : "parabolic");
      if (!is_flow)
        condition.flow_per_area = profile == "flat" ? 1 : 0.5;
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
        imported.leave_open(condition, "it is coupled to a closed-loop or 0D model");
      else if (xml.child(node, "Fourier_coefficients_file_path"))
        imported.leave_open(condition,
                            "it is given by Fourier coefficients, not by a waveform");
      else if (type == "cmm")
        condition.set("Type", "wall");
      else if (is_dirichlet && is_given)
        read_dirichlet(xml, node, time == "steady", condition, imported);
      else if (is_dirichlet && time == "general" && xml.child(node, "Bct_file_path"))
        {
          condition.settings = {{"Type", "velocity"},
                                {"File", xml.path(node, "Bct_file_path")}};
        }
      else if (is_neumann && is_given)
        {
          condition.set("Type", "pressure");
          if (time == "steady")
            condition.set("Pressure",
                          xml.child(node, "Value") ? xml.number(node, "Value") : 0);
          else
            imported.set_waveform(condition, xml.path(node, "Temporal_values_file_path"));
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
          if (xml.child(values, "Distal_pressure"))
            condition.set("Distal pressure", xml.number(values, "Distal_pressure"));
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
            imported.omissions.push_back(
              fmt::format("The equation '{}' ({}).", excerpt(type), xml.place(equation)));
          else if (type != "fluid")
            imported.omissions.push_back(fmt::format(
              "The moving, deformable wall of '{}'. All walls are rigid here.",
              attribute(equation, "type")));
        }
      if (!flow)
        throw InputError(xml.place(xml.root()) +
                         ": there is no <Add_equation type=\"fluid\">. Name the "
                         "solver.xml of a flow simulation.");
      return flow;
    }
  } // namespace

  ImportedCase
  import_svmultiphysics(const std::string &xml_file)
  {
    SolverXml xml(xml_file);
    const std::filesystem::path file = xml_file;
    ImportedCase imported{file.parent_path(), {file.filename()}};
    const Node equation = find_flow_equation(xml, imported);
    read_xml_fluid(xml, equation, imported);

    const std::vector<Node> meshes = xml.children(xml.root(), "Add_mesh");
    const Node mesh =
      meshes.empty() ? xml.child(xml.root(), "Add_mesh", true) : meshes[0];
    for (std::size_t m = 1; m < meshes.size(); ++m)
      imported.omissions.push_back(
        fmt::format("The mesh '{}' and its conditions. Only the first is used.",
                    attribute(meshes[m], "name")));
    std::map<std::string, std::string> face_files;
    for (const Node face : xml.children(mesh, "Add_face"))
      face_files[attribute(face, "name")] = xml.path(face, "Face_file_path");

    for (const Node node : xml.children(equation, "Add_BC"))
      if (const std::string name = attribute(node, "name"); face_files.count(name) > 0)
        read_xml_condition(
          xml, node,
          imported.conditions.emplace_back(ImportedCondition{{name}, face_files[name]}),
          imported);
      else if (meshes.size() == 1)
        throw InputError(
          fmt::format("{}: no <Add_face> is called '{}'. Correct the name.",
                      xml.place(node), excerpt(name)));

    imported.set_mesh(xml.path(mesh, "Mesh_file_path"));
    if (xml.child(mesh, "Mesh_scale_factor"))
      imported.mesh.set("Scale", xml.number(mesh, "Mesh_scale_factor"));
    for (const Node parent : {equation, mesh, xml.root()})
      xml.account_for_the_rest(parent, imported);
    return imported;
  }
} // namespace hb_ns
