#pragma once

#include "element.h"
#include "packed_fields.h"

/**
 * @file
 * What the lanes of a pack stand for in cell_loop(). Each kind reads the values at its
 * cells' corners and adds their rows. It also has a slot, its place in an array of packs
 * that one loop keeps for the next.
 */
namespace hb_ns
{
  /// Field `field` of a corner, in the order of PackedFields.
  template <typename Values>
  auto &
  field_of(Values &values, const unsigned int corner, const unsigned int field)
  {
    if (field < 3)
      return values.velocity[corner][field];
    return field == 3 ? values.pressure[corner] : values.acceleration[corner][field - 4];
  }

  /// One pack of the instants of one cell.
  template <typename Scalar>
  struct InstantLanes
  {
    static constexpr unsigned int n_fields = PackedFields<Scalar>::n_fields;

    const Tetrahedron &vertices;
    unsigned int pack;
    std::size_t slot;

    template <typename Fields>
    auto *
    at_corner(Fields &fields, const unsigned int corner) const
    {
      return fields.at(vertices[corner]) + std::size_t{pack} * n_fields;
    }

    CellValues<Pack<Scalar>>
    read(const PackedFields<Scalar> &fields) const
    {
      CellValues<Pack<Scalar>> values;
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        for (unsigned int field = 0; field < n_fields; ++field)
          field_of(values, a, field) = at_corner(fields, a)[field];
      return values;
    }

    void
    add(const CellValues<Pack<Scalar>> &rows, PackedFields<Scalar> &fields) const
    {
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        {
          Pack<Scalar> *const sums = at_corner(fields, a);
          for (unsigned int field = 0; field < n_fields; ++field)
            sums[field] += field_of(rows, a, field);
        }
    }
  };

  /// The only instant of as many cells as there are lanes.
  template <typename Scalar>
  struct CellLanes
  {
    static constexpr unsigned int n_fields = PackedFields<Scalar>::n_fields;
    static constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;

    const std::array<Tetrahedron, n_lanes> &cells;
    std::size_t slot;

    CellValues<Pack<Scalar>>
    read(const PackedFields<Scalar> &fields) const
    {
      CellValues<Pack<Scalar>> values;
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        {
          std::array<Pack<Scalar>, 8> table;
          for (unsigned int part = 0; part < 8 / n_lanes; ++part)
            {
              for (unsigned int lane = 0; lane < n_lanes; ++lane)
                table[part * n_lanes + lane] = fields.at(cells[lane][a])[part];
              transpose(&table[part * n_lanes]);
            }
          for (unsigned int field = 0; field < n_fields; ++field)
            field_of(values, a, field) = table[field];
        }
      return values;
    }

    void
    add(const CellValues<Pack<Scalar>> &rows, PackedFields<Scalar> &fields) const
    {
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        {
          std::array<Pack<Scalar>, 8> table;
          for (unsigned int field = 0; field < n_fields; ++field)
            table[field] = field_of(rows, a, field);
          table[n_fields] = Pack<Scalar>{};
          for (unsigned int part = 0; part < 8 / n_lanes; ++part)
            {
              transpose(&table[part * n_lanes]);
              for (unsigned int lane = 0; lane < n_lanes; ++lane)
                fields.at(cells[lane][a])[part] += table[part * n_lanes + lane];
            }
        }
    }
  };

  /// Two of the above side by side, which fill a register of AVX-512.
  template <typename Lanes>
  struct PairOfLanes
  {
    static constexpr unsigned int n_fields = Lanes::n_fields;

    Lanes first;
    Lanes second;

    template <typename Scalar>
    CellValues<WidePack<Scalar>>
    read(const PackedFields<Scalar> &fields) const
    {
      const auto lower = first.read(fields);
      const auto upper = second.read(fields);
      CellValues<WidePack<Scalar>> values;
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        for (unsigned int field = 0; field < n_fields; ++field)
          field_of(values, a, field) =
            join(field_of(lower, a, field), field_of(upper, a, field));
      return values;
    }

    template <typename Scalar>
    void
    add(const CellValues<WidePack<Scalar>> &rows, PackedFields<Scalar> &fields) const
    {
      CellValues<Pack<Scalar>> lower;
      CellValues<Pack<Scalar>> upper;
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        for (unsigned int field = 0; field < n_fields; ++field)
          split(field_of(rows, a, field), field_of(lower, a, field),
                field_of(upper, a, field));
      first.add(lower, fields);
      second.add(upper, fields);
    }
  };

  /// One of the `width` packs that each slot has in an array.
  struct PlaceInSlot
  {
    std::size_t
    of(const std::size_t slot) const
    {
      return slot * width + index;
    }

    unsigned int width = 1;
    unsigned int index = 0;
  };

  template <typename Lanes, typename Scalar>
  Pack<Scalar>
  read_slot(const Lanes &lanes,
            const std::vector<Pack<Scalar>> &slots,
            const PlaceInSlot place = {})
  {
    return slots[place.of(lanes.slot)];
  }

  template <typename Lanes, typename Scalar>
  WidePack<Scalar>
  read_slot(const PairOfLanes<Lanes> &lanes,
            const std::vector<Pack<Scalar>> &slots,
            const PlaceInSlot place = {})
  {
    return join(slots[place.of(lanes.first.slot)], slots[place.of(lanes.second.slot)]);
  }

  template <typename Lanes, typename Scalar>
  void
  write_slot(const Lanes &lanes,
             const Pack<Scalar> &value,
             std::vector<Pack<Scalar>> &slots,
             const PlaceInSlot place = {})
  {
    slots[place.of(lanes.slot)] = value;
  }

  template <typename Lanes, typename Scalar>
  void
  write_slot(const PairOfLanes<Lanes> &lanes,
             const WidePack<Scalar> &value,
             std::vector<Pack<Scalar>> &slots,
             const PlaceInSlot place = {})
  {
    split(value, slots[place.of(lanes.first.slot)], slots[place.of(lanes.second.slot)]);
  }
} // namespace hb_ns
