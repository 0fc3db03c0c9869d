#pragma once

namespace hb_ns
{
  /// What an elastic wall is made of at one vertex.
  struct WallMaterial
  {
    /// E h / (1 - nu^2).
    double
    stretching_stiffness() const
    {
      return modulus * thickness / (1 - poisson_ratio * poisson_ratio);
    }

    /// The pressure that widens a tethered tube of this radius by a unit length.
    double
    hoop_stiffness() const
    {
      return stretching_stiffness() / (radius * radius) + support_stiffness;
    }

    double modulus;
    double thickness;
    double poisson_ratio;
    /// kappa, on the transverse shear.
    double shear_factor;
    double density;
    double support_stiffness;
    double support_damping;
    /// The vessel's, near the vertex.
    double radius;
  };
} // namespace hb_ns
