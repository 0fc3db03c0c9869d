#include "base/text/text.h"
#include "base/text/text_file.h"
#include "base/text/xml.h"
#include "imported_case.h"
#include "mesh/read/project.h"
#include "spectral/time_series.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <filesystem>

namespace hb_ns
{
  namespace
  {
    /// The <prop key="" value=""> of one element of a job. Those that are asked for get a
    /// mark.
    struct JobProperties
    {
      std::string
      text(const char *key) const
      {
        pugi::xml_node property = node.find_child_by_attribute("prop", "key", key);

        if (!property.attribute("is_used"))
          property.append_attribute("is_used");
        return trim(property.attribute("value").value());
      }

      double
      number(const char *key, const std::optional<double> otherwise = {}) const
      {
        return text(key).empty() && otherwise
                 ? *otherwise
                 : imported_number(text(key), fmt::format("{}, '{}'", place, key));
      }

      TimeSeries
      series(const char *key) const
      {
        return to_time_series(parse_table(replace_all(text(key), "\r", ""),
                                          fmt::format("{}, '{}'", place, key)));
      }

      pugi::xml_node node;
      std::string place;
    };

    void
    set_job_values(ImportedCondition &condition,
                   const JobProperties &cap,
                   const std::vector<std::string> &entries)
    {
      const std::vector<std::string> words = split_words(cap.text("Values"));
      if (words.size() != entries.size())
        throw InputError(
          fmt::format("{}: 'Values' needs {}: {}. Set them in SimVascular.", cap.place,
                      entries.size(), join(entries)));
      for (std::size_t i = 0; i < words.size(); ++i)
        condition.set(entries[i], imported_number(words[i], cap.place));
    }

    void
    read_job_inflow(ImportedCase &imported,
                    ImportedCondition &inflow,
                    const JobProperties &cap,
                    const bool is_flipped)
    {
      if (cap.text("Flow Rate").empty())
        return imported.leave_open(inflow, "the job has no flow rate for it");
      const TimeSeries series = cap.series("Flow Rate");
      inflow.set("Type", "inflow");
      inflow.set_series(series, "Flow", "Table");
      const std::string shape = lower_case(cap.text("Analytic Shape"));
      inflow.set("Profile", shape.empty() ? "womersley" : shape);
      inflow.set("Positive direction", is_flipped ? "in" : "out");
      if (const double period = cap.number("Period", series.period());
          !series.is_constant() && std::abs(period / series.period() - 1) > 1e-3)
        imported.omissions.push_back(
          fmt::format("The Period {} of {}. That of its flow holds: {}.", period,
                      inflow.name, series.period()));
    }

    void
    read_job_coronary(ImportedCase &imported,
                      ImportedCondition &outlet,
                      const JobProperties &cap)
    {
      outlet.set("Type", "coronary");
      set_job_values(outlet, cap,
                     {"Arterial resistance", "Arterial capacitance",
                      "Microvascular resistance", "Intramyocardial capacitance",
                      "Venous resistance"});
      TimeSeries series = cap.series("Timed Pressure");
      const double period = cap.number("Pressure Period", 0), end = series.times.back();
      const double factor = cap.number("Pressure Scaling", 1);
      for (std::size_t i = 0; i < series.times.size(); ++i)
        {
          series.times[i] *= period > 0 && end > 0 ? period / end : 1;
          series.values[i] *= factor != 0 ? factor : 1;
        }
      outlet.set_series(series, "Intramyocardial pressure", "Table");
      if (cap.number("Pressure", 0) != 0)
        imported.omissions.push_back(fmt::format(
          "The Pressure {} of the coronary outlet {}. If it is meant as an offset, set "
          "Distal pressure.",
          cap.text("Pressure"), outlet.name));
    }

    void
    read_job_caps(ImportedCase &imported,
                  const pugi::xml_node caps,
                  const std::string &file)
    {
      bool is_flipped = false;
      for (const pugi::xml_node node : caps.children("cap"))
        {
          const std::string name = trim(node.attribute("name").value());
          const JobProperties cap{node, fmt::format("{}, cap '{}'", file, excerpt(name))};
          const std::string type = lower_case(cap.text("BC Type"));
          if (type.empty())
            continue;
          ImportedCondition &condition =
            imported.conditions.emplace_back(ImportedCondition{{name}});
          if (type == "prescribed velocities")
            {
              // The job becomes a .svpre file, in which bct_flip stays on.
              if (is_flipped && !same_name(cap.text("Flip Normal"), "true"))
                imported.doubts.push_back(
                  fmt::format("{} has no Flip Normal, but svPre keeps that of an earlier "
                              "cap. Check its Positive direction.",
                              name));
              is_flipped = is_flipped || same_name(cap.text("Flip Normal"), "true");
              read_job_inflow(imported, condition, cap, is_flipped);
            }
          else if (type == "resistance" || type == "rcr")
            {
              condition.set("Type", type);
              set_job_values(condition, cap,
                             type == "rcr"
                               ? std::vector<std::string>{"Proximal resistance",
                                                          "Capacitance",
                                                          "Distal resistance"}
                               : std::vector<std::string>{"Resistance"});
              condition.set("Distal pressure", cap.number("Pressure", 0));
            }
          else if (type == "lpm" && !cap.text("lpm_block_name").empty())
            condition.settings = {{"Type", "network"},
                                  {"Block", cap.text("lpm_block_name")}};
          else if (type == "coronary")
            read_job_coronary(imported, condition, cap);
          else
            imported.leave_open(condition,
                                fmt::format("there is none like '{}'", excerpt(type)));
        }
    }

    void
    read_job_wall(ImportedCase &imported,
                  const JobProperties &properties,
                  const pugi::xml_node by_face)
    {
      const bool is_variable = same_name(properties.text("Type"), "variable");
      ImportedSection wall;
      wall.set("Type", "elastic wall");
      for (const auto &[key, entry] :
           {std::pair("Elastic Modulus", "Elastic modulus"), {"Thickness", "Thickness"}})
        {
          for (const pugi::xml_node node : by_face.children())
            if (const JobProperties face{node, properties.place};
                is_variable && !face.text(key).empty())
              wall.add_face_value(entry, trim(node.attribute("name").value()),
                                  face.number(key));
          if (!is_variable && !properties.text(key).empty())
            wall.set(entry, properties.number(key));
          if (wall.get(entry).empty())
            imported.omissions.push_back(fmt::format(
              "The wall's {}, which the job does not give. Set it.", lower_case(entry)));
        }
      for (const auto &[key, entry] : {std::pair("Poisson Ratio", "Poisson ratio"),
                                       {"Density", "Wall density"},
                                       {"Shear Constant", "Shear factor"}})
        if (!properties.text(key).empty())
          wall.set(entry, properties.number(key));

      bool has_wall = false;
      for (ImportedCondition &condition : imported.conditions)
        if (condition.get("Type") == "wall")
          {
            condition.settings = wall.settings;
            has_wall = true;
          }
      if (!has_wall)
        imported.omissions.emplace_back(
          "The deformable wall, because the model names no wall.");
    }

    void
    read_job_network(ImportedCase &imported,
                     const JobProperties &interface,
                     const std::filesystem::path &job_file)
    {
      if (std::none_of(imported.conditions.begin(), imported.conditions.end(),
                       [](const ImportedCondition &condition) {
                         return condition.get("Type") == "network";
                       }))
        return;
      // The solver runs in the job's own folder.
      if (const std::string file = interface.text("config_file_name"); !file.empty())
        imported.network.set("File", job_file.stem() / imported_path(file));
      else
        imported.omissions.emplace_back("The network of the LPM caps, whose file the job "
                                        "does not name. Set Network/File.");
    }

    /// Names the properties that nobody has asked for, unless they are off or known to be
    /// harmless.
    void
    account_for_job(ImportedCase &imported,
                    const pugi::xml_node parent,
                    const std::string &place)
    {
      const std::string harmless_groups =
        " run_props solver_time_props solver_output_props linear_solver_props ";
      const std::string harmless_keys =
        "initial pressure|initial velocities|ic file|period|point number|fourier "
        "modes|original file|r values|c values|"
        "library_name|coupling_type|config_file_name|initial_pressure_value|initial_"
        "velocity_value|initialize simulation|"
        "simulation type|wall name|traction file|displacements file|prestress file";
      for (const pugi::xml_node group : parent.children())
        for (const pugi::xml_node node : group.children("prop"))
          {
            const std::string key = node.attribute("key").value(),
                              value = trim(node.attribute("value").value());
            if (!node.attribute("is_used") && !is_among(group.name(), harmless_groups) &&
                !is_among(lower_case(key), harmless_keys, '|') &&
                !concerns_only_solver(key) && !value.empty() &&
                !same_name(value, "false") && parse_number(value) != 0.)
              imported.omissions.push_back(
                fmt::format("'{}: {}' in {}{}.", excerpt(key), excerpt(value), place,
                            excerpt(group.attribute("name").as_string(group.name()))));
          }
    }

    void
    read_job_geometry(ImportedCase &imported,
                      const pugi::xml_node job,
                      const std::filesystem::path &file)
    {
      const auto exists = [&](const std::string &path) {
        std::error_code error;
        return std::filesystem::exists(imported.locate(path), error);
      };
      const std::string model =
        fmt::format("../Models/{}.mdl", job.attribute("model_name").value());
      // Early jobs name only the model, and their mesh has its name.
      const std::string mesh = fmt::format(
        "../Meshes/{}.vtu",
        job.attribute(job.attribute("mesh_name") ? "mesh_name" : "model_name").value());
      const std::string written = file.stem().string() + "/mesh-complete";
      imported.mesh.set("File", !exists(mesh) && exists(written) ? written : mesh);
      if (exists(model))
        for (const ModelFace &face : read_model_faces(imported.locate(model)))
          if (face.is_wall)
            imported.conditions.emplace_back(ImportedCondition{{face.name}})
              .set("Type", "wall");
    }
  } // namespace

  ImportedCase
  import_job(const std::string &job_file)
  {
    const std::filesystem::path file = job_file;
    pugi::xml_document document;
    parse_xml(read_text_file(file), file, document);
    const pugi::xml_node top = document.child("mitk_job");
    pugi::xml_node job = top.child("job");
    if (!job)
      throw InputError(job_file +
                       " holds no job. Set it up in SimVascular, and save the project.");
    ImportedCase imported{file.parent_path(), {file.filename()}};

    const JobProperties basics{job.child("basic_props"), job_file};
    imported.set_density(basics.number("Fluid Density"),
                         basics.number("Fluid Viscosity"));
    imported.fluid.set("Viscosity", basics.number("Fluid Viscosity"));
    read_job_caps(imported, job.child("cap_props"), job_file);
    read_job_geometry(imported, top, file);

    const JobProperties wall{job.child("wall_props"), job_file},
      solver{job.child("solver_props"), job_file};
    // Jobs for svMultiPhysics have a switch for the wall, and keep its properties while
    // that is off.
    const std::string switched =
      JobProperties{job.child("cmm_props"), job_file}.text("Enable cmm simulation");
    if (switched.empty()
          ? !wall.text("Type").empty() && !same_name(wall.text("Type"), "rigid")
          : same_name(switched, "true"))
      {
        read_job_wall(imported, wall, job.child("var_props"));
        // Its mean load does not change the periodic flow.
        wall.text("Pressure");
      }
    else
      job.remove_child("wall_props");
    read_job_network(imported, {job.child("zerod_interface_props"), job_file}, file);
    if (same_name(solver.text("Pressure Coupling"), "none"))
      imported.omissions.emplace_back(
        "'Pressure Coupling: None', with which svSolver applies no resistance, RCR or "
        "coronary law. Here they act.");
    imported.set_backflow(
      JobProperties{job.child("nonlinear_solver_props"), job_file}.number(
        "Backflow stabilization coefficient",
        solver.number("Backflow Stabilization Coefficient", 0.2)));
    account_for_job(imported, job, "");
    account_for_job(imported, job.child("cap_props"), "the cap ");
    return imported;
  }
} // namespace hb_ns
