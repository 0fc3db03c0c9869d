#pragma once

#include <hb_ns/boundary/condition.h>
#include <hb_ns/boundary/outlet.h>

namespace hb_ns
{
  /**
   * The base of an outlet plugin, which need only define impedance(). Time stepping
   * then convolves it with the last period's flow.
   */
  class OutletModel : public Condition, public Outlet
  {
  public:
    explicit OutletModel(const ConditionInput &input);

    FaceRole
    role() const final;

    Complex
    source(unsigned int harmonic) const final;

    /// The periodic pressure without any flow, not truncated.
    double
    source_at(double time) const;

    /// The state refers to this object.
    std::unique_ptr<OutletState>
    state(double time_step, const std::vector<Complex> &flow) const override;

    /// The Laplace variable s = i k omega of a harmonic.
    Complex
    laplace_variable(unsigned int harmonic) const;

  protected:
    /// Adds `transfer(s)` times a pressure to the source.
    void
    add_source(const Waveform &pressure, const std::function<Complex(Complex)> &transfer);

  private:
    struct Source
    {
      Waveform pressure;
      std::function<Complex(Complex)> transfer;
    };

    double period;
    std::vector<Source> sources;
  };

  /// A polynomial in s, constant term first.
  using Polynomial = std::vector<double>;

  /**
   * An outlet that is a linear circuit, p(s) P = q(s) Q + sum b(s) P_source. Time
   * stepping solves this as a differential equation.
   */
  class Circuit : public OutletModel
  {
  public:
    using OutletModel::OutletModel;

    Complex
    impedance(unsigned int harmonic) const final;

    std::unique_ptr<OutletState>
    state(double time_step, const std::vector<Complex> &flow) const final;

  protected:
    void
    set_law(const Polynomial &p, const Polynomial &q);

    /// Call it after set_law().
    void
    add_pressure(const Polynomial &b, const Waveform &pressure);

  private:
    Polynomial of_pressure = {1};
    Polynomial of_flow = {0};
  };
} // namespace hb_ns
