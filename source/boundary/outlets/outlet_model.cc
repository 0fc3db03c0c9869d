#include <hb_ns/boundary/outlet_model.h>

#include <deque>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    /// A periodic function at t = 0, -dt, -2 dt and so on.
    std::deque<double>
    past_values(const std::vector<Complex> &series,
                const double step_angle,
                const std::size_t count)
    {
      std::deque<double> values;
      for (std::size_t j = 0; j < count; ++j)
        values.push_back(fourier_sum(series, -step_angle * j));
      return values;
    }

    Complex
    evaluate(const Polynomial &polynomial, const Complex &s)
    {
      Complex sum = 0;
      for (auto term = polynomial.rbegin(); term != polynomial.rend(); ++term)
        sum = sum * s + *term;
      return sum;
    }

    /**
     * The recurrence sum_j a_j R_{n-j} = sum_j b_j Q_{n-j} for the part R of the
     * pressure that the flow causes. The sources' part is periodic and known.
     */
    class Recurrence : public OutletState
    {
    public:
      /// Starts on the recurrence's own periodic orbit, so that no transient follows.
      Recurrence(const OutletModel &outlet,
                 Polynomial pressure_weights,
                 Polynomial flow_weights,
                 const double time_step,
                 const std::vector<Complex> &flow)
        : outlet(outlet)
        , a(std::move(pressure_weights))
        , b(std::move(flow_weights))
        , time_step(time_step)
      {
        const double step_angle = outlet.laplace_variable(1).imag() * time_step;
        std::vector<Complex> response = flow;
        for (unsigned int k = 0; k < flow.size(); ++k)
          {
            const Complex delay = std::polar(1., -step_angle * k);
            response[k] *= evaluate(b, delay) / evaluate(a, delay);
          }
        past_responses = past_values(response, step_angle, a.size() - 1);
        past_flows = past_values(flow, step_angle, b.size() - 1);
      }

      Law
      next_law() const override
      {
        return {b[0] / a[0], memory() + outlet.source_at((n_steps + 1) * time_step)};
      }

      void
      advance(const double flow) override
      {
        past_responses.push_front(b[0] / a[0] * flow + memory());
        past_responses.pop_back();
        past_flows.push_front(flow);
        past_flows.pop_back();
        ++n_steps;
      }

    private:
      double
      memory() const
      {
        return (std::inner_product(b.begin() + 1, b.end(), past_flows.begin(), 0.) -
                std::inner_product(a.begin() + 1, a.end(), past_responses.begin(), 0.)) /
               a[0];
      }

      const OutletModel &outlet;
      Polynomial a;
      Polynomial b;
      double time_step;
      unsigned int n_steps = 0;
      /// The latest first.
      std::deque<double> past_responses;
      std::deque<double> past_flows;
    };

    /// The weights of past values in p(d/dt) by the second-order backward difference
    /// formula, which damps time constants shorter than a step.
    Polynomial
    backward_differences(const Polynomial &p, const double time_step)
    {
      constexpr std::array<double, 3> derivative = {1.5, -2, 0.5};
      Polynomial weights = {p.back()};
      for (auto term = p.rbegin() + 1; term != p.rend(); ++term)
        {
          Polynomial product(weights.size() + 2);
          for (unsigned int i = 0; i < weights.size(); ++i)
            for (unsigned int j = 0; j < 3; ++j)
              product[i + j] += weights[i] * derivative[j] / time_step;
          product[0] += *term;
          weights = product;
        }
      return weights;
    }
  } // namespace

  OutletModel::OutletModel(const ConditionInput &input)
    : period(input.period())
  {
  }

  FaceRole
  OutletModel::role() const
  {
    return FaceRole::outlet;
  }

  Complex
  OutletModel::laplace_variable(const unsigned int harmonic) const
  {
    return {0, 2 * pi * harmonic / period};
  }

  void
  OutletModel::add_source(const Waveform &pressure,
                          const std::function<Complex(Complex)> &transfer)
  {
    sources.push_back({pressure, transfer});
  }

  Complex
  OutletModel::source(const unsigned int harmonic) const
  {
    Complex sum = 0;
    for (const auto &[pressure, transfer] : sources)
      sum += transfer(laplace_variable(harmonic)) * pressure.coefficient(harmonic);
    return sum;
  }

  double
  OutletModel::source_at(const double time) const
  {
    double sum = 0;
    for (const auto &[pressure, transfer] : sources)
      {
        // The far harmonics all take one gain, so what passes a circuit unfiltered is
        // exact, kinks and all.
        std::vector<Complex> series(pressure.range() > 0 ? 256 : 1);
        const double far_gain = transfer(laplace_variable(series.size())).real();
        for (unsigned int k = 0; k < series.size(); ++k)
          series[k] =
            (transfer(laplace_variable(k)) - far_gain) * pressure.coefficient(k);
        sum +=
          far_gain * pressure.value(time) + fourier_sum(series, 2 * pi * time / period);
      }
    return sum;
  }

  std::unique_ptr<OutletState>
  OutletModel::state(const double time_step, const std::vector<Complex> &flow) const
  {
    // The weights are the inverse discrete Fourier transform of the impedance.
    const unsigned int n_steps = std::max(1L, std::lround(period / time_step));
    std::vector<Complex> series(n_steps / 2 + 1);
    for (unsigned int k = 0; k < series.size(); ++k)
      series[k] = impedance(k) / (2 * k == n_steps ? 2. * n_steps : n_steps);
    Polynomial weights(n_steps);
    for (unsigned int j = 0; j < n_steps; ++j)
      weights[j] = fourier_sum(series, 2 * pi * j / n_steps);
    return std::make_unique<Recurrence>(*this, Polynomial{1}, weights, time_step, flow);
  }

  void
  Circuit::set_law(const Polynomial &p, const Polynomial &q)
  {
    of_pressure = p;
    of_flow = q;
  }

  void
  Circuit::add_pressure(const Polynomial &b, const Waveform &pressure)
  {
    add_source(pressure, [b, p = of_pressure](const Complex &s) {
      return evaluate(b, s) / evaluate(p, s);
    });
  }

  Complex
  Circuit::impedance(const unsigned int harmonic) const
  {
    const Complex s = laplace_variable(harmonic);
    return evaluate(of_flow, s) / evaluate(of_pressure, s);
  }

  std::unique_ptr<OutletState>
  Circuit::state(const double time_step, const std::vector<Complex> &flow) const
  {
    return std::make_unique<Recurrence>(
      *this, backward_differences(of_pressure, time_step),
      backward_differences(of_flow, time_step), time_step, flow);
  }
} // namespace hb_ns
