#include "boundary/inlets/vertex_velocity.h"
#include "function_values.h"

#include <hb_ns/equations/momentum_source.h>
#include <hb_ns/study/functions.h>

#include <set>

namespace hb_ns
{
  namespace
  {
    /// The values of a function, which they keep alive.
    class OwnedValues : public FunctionValues
    {
    public:
      OwnedValues(const std::shared_ptr<dealii::Function<3>> &function,
                  const std::string &type)
        : FunctionValues(*function, "The function '" + type + "'")
        , owner(function)
      {
      }

    private:
      std::shared_ptr<dealii::Function<3>> owner;
    };

    using SharedValues = std::shared_ptr<const OwnedValues>;

    class FunctionVelocity : public VertexVelocity
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      FunctionVelocity(SharedValues values, ConditionInput & /*input*/)
        : values(std::move(values))
      {
      }

      void
      place(const Patch &patch,
            const std::vector<Neighbour> &neighbours,
            double /*kinematic_viscosity*/,
            ConditionInput &input) override
      {
        set_velocities(neighbours, "Type", input, [&](const unsigned int vertex) {
          Components components;
          for (unsigned int d = 0; d < 3; ++d)
            components[d] =
              Waveform([this, point = patch.points[vertex],
                        d](const double time) { return values->at(point, time)[d]; },
                       input.period(), n_samples);
          return components;
        });
      }

    private:
      SharedValues values;
    };

    class FunctionForce : public MomentumSource
    {
    public:
      static Entries
      entries()
      {
        return {{"Steady", "false", "Whether to take the force at t = 0 for all times."}};
      }

      FunctionForce(SharedValues values, const Section &section, const Units & /*units*/)
        : values(std::move(values))
        , is_steady(section.boolean("Steady"))
      {
      }

      Point
      force(const Point &point, const double time, const double period) const override
      {
        const auto all =
          values->at(point, is_steady ? 0 : time - period * std::floor(time / period));
        return {{all[0], all[1], all[2]}};
      }

      bool
      depends_on_time() const override
      {
        return !is_steady;
      }

    private:
      SharedValues values;
      bool is_steady;
    };

    template <typename Plugins, typename Plugin>
    void
    add_function(const std::string &type,
                 const std::shared_ptr<dealii::Function<3>> &function)
    {
      static std::set<std::string> added;
      if (function == nullptr)
        throw InputError("The function '" + type +
                         "' is a null pointer. Give an object.");
      if (Plugins::plugins().count(type) > 0 && added.count(type) == 0)
        throw InputError("A plugin is already called '" + type +
                         "'. Rename your function.");
      const auto values = std::make_shared<const OwnedValues>(function, type);
      Plugins::plugins()[type] = {"A function of the calling program.", Plugin::entries(),
                                  [values](auto &...arguments) {
                                    return std::make_unique<Plugin>(values, arguments...);
                                  }};
      added.insert(type);
    }
  } // namespace

  void
  add_boundary_velocity(const std::string &type,
                        const std::shared_ptr<dealii::Function<3>> &velocity)
  {
    add_function<Conditions, FunctionVelocity>(type, velocity);
  }

  void
  add_body_force(const std::string &type,
                 const std::shared_ptr<dealii::Function<3>> &force)
  {
    add_function<MomentumSources, FunctionForce>(type, force);
  }
} // namespace hb_ns
