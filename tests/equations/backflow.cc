#include <support/runs.h>

using namespace hb_ns;
using namespace hb_ns::tests;

/**
 * A uniform flow U through a box solves the equations exactly, at a uniform pressure.
 * Where it enters through the open face, the traction there is -p n = rho beta U^2 n / 2.
 * With rho = 1.5, beta = 0.4 and U = 3 that makes p = -2.7. Where it leaves, p = 0.
 */
TEST(Backflow, GivesThePressureWorkedOutByHand)
{
  for (const std::string method : {"multigrid", "jacobi", "time stepping"})
    for (const auto &[speed, pressure] : {std::pair("-3", -2.7), {"3", 0}})
      {
        SCOPED_TRACE(method + ", U = " + speed);
        CaseRun run("", {"Mesh/Shape=box", "Mesh/Length=1", "Mesh/Width=1",
                         "Mesh/Height=1", "Mesh/Cell size=0.3", "Fluid/Density=1.5",
                         "Fluid/Viscosity=2", "Stabilization/Backflow coefficient=0.4",
                         "Boundaries/rest/Faces=x_min, y_*, z_*",
                         "Boundaries/rest/Type=velocity",
                         std::string("Boundaries/rest/Velocity=") + speed + "; 0; 0",
                         "Boundaries/x_max/Type=pressure", "Boundaries/x_max/Pressure=0",
                         "Solver/Method=" + method, "Solver/Tolerance=1e-6",
                         "Time/Steps per cycle=20", "Solver/Maximum steps=2000"});
        const std::vector<double> values = run.solve().flow.at_time(0);
        for (std::size_t i = pressure_component; i < values.size(); i += 4)
          ASSERT_NEAR(values[i], pressure, 0.01);
      }
}
