#include "base/text/text.h"
#include "boundary/network/block.h"

namespace hb_ns::network
{
  namespace
  {
    /// The ventricles' elastance over its scale is Re sum c_k exp(i k omega t). The
    /// values are svZeroDSolver's.
    constexpr std::array<Complex, 25> elastance_harmonics{
      {{0.283748803, 0.000000000},   {0.031830626, -0.374299825},
       {-0.209472400, -0.018127770}, {0.020520047, 0.073971113},
       {0.008316883, -0.047249597},  {-0.041677660, 0.003212163},
       {0.000867323, 0.019441411},   {-0.001675379, -0.005565534},
       {-0.011252277, 0.003401432},  {-0.000414677, 0.008376795},
       {0.000253749, -0.000071880},  {-0.002584966, 0.001566861},
       {0.000584752, 0.003143555},   {0.000028502, -0.000024787},
       {0.000022961, -0.000007476},  {0.000018735, -0.000001281},
       {0.000015573, 0.000001781},   {0.000013133, 0.000003494},
       {0.000011199, 0.000004507},   {0.000009634, 0.000005117},
       {0.000008343, 0.000005481},   {0.000007265, 0.000005687},
       {0.000006354, 0.000005789},   {0.000005575, 0.000005821},
       {0.000004903, 0.000005805}}};

    /// Four chambers, their valves, the lungs and the aorta's root.
    class Heart : public Block
    {
    public:
      static Entries
      entries()
      {
        Entries all;
        for (const char *key : {"cardiac_cycle_period",
                                "Tsa",
                                "tpwave",
                                "Erv_s",
                                "Elv_s",
                                "Vrv_u",
                                "Vlv_u",
                                "iml",
                                "imr",
                                "Lra_v",
                                "Rra_v",
                                "Lrv_a",
                                "Rrv_a",
                                "Lla_v",
                                "Rla_v",
                                "Llv_a",
                                "Rlv_ao",
                                "Rpd",
                                "Cp",
                                "Cpa",
                                "Kxp_ra",
                                "Kxv_ra",
                                "Emax_ra",
                                "Vaso_ra",
                                "Kxp_la",
                                "Kxv_la",
                                "Emax_la",
                                "Vaso_la"})
          all.push_back({key, "", ""});
        return all;
      }

      explicit Heart(BlockInput &input)
        : in(input.inlet())
        , out(input.outlet())
        , right(input, "R", "Rrv_a", in.pressure)
        , left(input, "L", "Rlv_ao", input.add_variable("P_LA", Kind::pressure))
        , lung_pressure(input.add_variable("P_pul", Kind::pressure))
        , lung_resistance(input.number("Rpd", Range::positive))
        , lung_capacitance(input.number("Cp"))
        , aortic_capacitance(input.number("Cpa"))
        , atrial_length(input.number("Tsa", Range::positive))
        , atrial_end(1 / input.number("tpwave", Range::positive))
      {
        input.depend_on_time(input.number("cardiac_cycle_period", Range::positive));
        input.record("P_pul", lung_pressure);
        input.record("P_aorta", out.pressure);
      }

      void
      add_equations(Equations &y) const override
      {
        const double phase = y.time / y.period;
        const double since = phase - (atrial_end - atrial_length) -
                             std::floor(phase - (atrial_end - atrial_length));
        const double atrial_share =
          since < atrial_length ? (1 - std::cos(2 * pi * since / atrial_length)) / 2 : 0;
        const Complex turn = std::polar(1., 2 * pi * phase);
        Complex elastance = 0;
        for (auto harmonic = elastance_harmonics.rbegin();
             harmonic != elastance_harmonics.rend(); ++harmonic)
          elastance = elastance * turn + *harmonic;

        right.add_equations(y[in.flow], y[lung_pressure], atrial_share, elastance.real(),
                            y);
        // The left atrium fills straight from the right ventricle, so the lungs hold no
        // blood.
        left.add_equations(y[right.ejection.flow], y[out.pressure], atrial_share,
                           elastance.real(), y);
        y.add(lung_capacitance * y[lung_pressure],
              (1 / lung_resistance) * (y[lung_pressure] - y[left.atrial_pressure]) -
                y[right.ejection.flow]);
        y.add(aortic_capacitance * y[out.pressure], y[out.flow] - y[left.ejection.flow]);
      }

    private:
      struct HeartValve
      {
        void
        add_equation(const Term &drop, Equations &y) const
        {
          // It shuts by a resistance through which nothing that could be measured leaks.
          const double shut =
            y[flow].value < 0 ? 1e9 * (resistance + inductance / y.period) : 0;
          y.add(inductance * y[flow], (resistance + shut) * y[flow] - drop);
        }

        double inductance;
        double resistance;
        unsigned int flow;
      };

      /// An atrium and its ventricle.
      struct Side
      {
        /// `side` is "L" or "R".
        Side(BlockInput &input,
             const std::string &side,
             const std::string &outlet_resistance,
             const unsigned int atrial_pressure)
          : atrial_pressure(atrial_pressure)
          , atrial_volume(input.add_variable("V_" + side + "A", Kind::volume))
          , pressure(input.add_variable("P_" + side + "V", Kind::pressure))
          , volume(input.add_variable("V_" + side + "V", Kind::volume))
        {
          const std::string atrium = lower_case(side) + "a",
                            ventricle = lower_case(side) + "v";
          filling = {input.number("L" + atrium + "_v"), input.number("R" + atrium + "_v"),
                     input.add_variable("Q_" + side + "A", Kind::flow)};
          ejection = {input.number("L" + ventricle + "_a"),
                      input.number(outlet_resistance),
                      input.add_variable("Q_" + side + "V", Kind::flow)};
          atrial_elastance = input.number("Emax_" + atrium);
          passive_pressure = input.number("Kxp_" + atrium);
          passive_growth = input.number("Kxv_" + atrium);
          atrial_rest_volume = input.number("Vaso_" + atrium, Range::any);
          elastance = input.number("E" + ventricle + "_s");
          rest_volume = input.number("V" + ventricle + "_u", Range::any);

          input.record("V_" + side + "A", atrial_volume);
          input.record("P_" + side + "A", atrial_pressure);
          input.record("V_" + side + "V", volume);
          input.record("P_" + side + "V", pressure);
          input.record("Q_" + side + "V", ejection.flow);
        }

        void
        add_equations(const Term &inflow,
                      const Term &artery,
                      const double atrial_share,
                      const double share,
                      Equations &y) const
        {
          const Term stretch = y[atrial_volume] - atrial_rest_volume;
          const double growth = std::exp(passive_growth * stretch.value);
          const Term passive =
            passive_pressure * stretch.mapped(growth - 1, passive_growth * growth);
          y.add(y[atrial_pressure] - atrial_share * atrial_elastance * stretch -
                (1 - atrial_share) * passive);
          y.add(y[atrial_volume], y[filling.flow] - inflow);
          filling.add_equation(y[atrial_pressure] - y[pressure], y);

          y.add(y[pressure] - share * elastance * (y[volume] - rest_volume));
          y.add(y[volume], y[ejection.flow] - y[filling.flow]);
          ejection.add_equation(y[pressure] - artery, y);
        }

        unsigned int atrial_pressure;
        unsigned int atrial_volume;
        unsigned int pressure;
        unsigned int volume;
        HeartValve filling;
        HeartValve ejection;
        double atrial_elastance;
        double passive_pressure;
        double passive_growth;
        double atrial_rest_volume;
        double elastance;
        double rest_volume;
      };

      Wire in;
      Wire out;
      Side right;
      Side left;
      unsigned int lung_pressure;
      double lung_resistance;
      double lung_capacitance;
      double aortic_capacitance;
      /// Of the atria's contraction, as shares of the period.
      double atrial_length;
      double atrial_end;
    };

    const bool registered_heart = Blocks::add<Heart>(
      "ClosedLoopHeartAndPulmonary",
      "Four chambers with their valves, the lungs and the aorta's root.");
  } // namespace
} // namespace hb_ns::network
