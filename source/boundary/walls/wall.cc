#include <hb_ns/boundary/condition.h>

namespace hb_ns
{
  namespace
  {
    class Wall : public Condition
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      explicit Wall(const ConditionInput &)
      {
      }

      FaceRole
      role() const override
      {
        return FaceRole::wall;
      }
    };

    const bool registered_wall =
      Conditions::add<Wall>("wall",
                            "A rigid wall without slip. It also holds at the vertices "
                            "that it shares with other faces.");
  } // namespace
} // namespace hb_ns
