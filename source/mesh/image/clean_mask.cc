#include "base/text/text.h"
#include "mask.h"
#include "mesh/geometry.h"

#include <fmt/core.h>

#include <algorithm>
#include <bitset>
#include <set>
#include <utility>

namespace hb_ns
{
  namespace
  {
    using Voxel = Mask::Voxel;
    using Voxels = std::vector<Voxel>;

    /// The steps from a voxel to all with indices from `low` to `high` beyond its own.
    std::vector<int>
    block_steps(const Mask &mask, const int low, const int high)
    {
      std::vector<int> steps;
      for (int k = low; k <= high; ++k)
        for (int j = low; j <= high; ++j)
          for (int i = low; i <= high; ++i)
            steps.push_back(i + j * mask.strides[1] + k * mask.strides[2]);
      return steps;
    }

    /// The sets of `voxels` that touch, if only by a corner, from large to small.
    std::vector<Voxels>
    voxel_pieces(const Mask &mask, const Voxels &voxels)
    {
      const std::vector<int> steps = block_steps(mask, -1, 1);
      std::vector<bool> is_free(mask.states.size());
      for (const Voxel voxel : voxels)
        is_free[voxel] = true;
      std::vector<Voxels> pieces;
      for (const Voxel seed : voxels)
        if (is_free[seed])
          {
            is_free[seed] = false;
            Voxels &piece = pieces.emplace_back(1, seed);
            for (std::size_t next = 0; next < piece.size(); ++next)
              for (const int step : steps)
                if (const Voxel other = piece[next] + step; is_free[other])
                  {
                    is_free[other] = false;
                    piece.push_back(other);
                  }
          }
      std::stable_sort(
        pieces.begin(), pieces.end(),
        [](const Voxels &a, const Voxels &b) { return a.size() > b.size(); });
      return pieces;
    }

    void
    set_all(Mask &mask, const Voxels &voxels, const Mask::State state)
    {
      for (const Voxel voxel : voxels)
        mask.states[voxel] = state;
    }

    void
    keep_largest_piece(Mask &mask, const Image &image, Log &log)
    {
      const std::vector<Voxels> pieces = voxel_pieces(mask, mask.inner_voxels());
      if (pieces.size() == 1)
        return;
      for (std::size_t p = 1; p < pieces.size(); ++p)
        set_all(mask, pieces[p], Mask::outside);
      const double share = double(pieces[1].size()) / pieces[0].size();
      const std::string report = fmt::format(
        "{} left out. The largest, at {}, has {:.2g} % of the vessel's volume.",
        counted(pieces.size() - 1, share < 0.01 ? "speck is" : "separate piece is",
                share < 0.01 ? "specks are" : "separate pieces are"),
        format_point(image.grid.place_of(mask.indices_of(pieces[1][0]))), 100 * share);
      log.warn(
        image.source + ": " + report +
        (share < 0.01 ? "" : " If it is wanted, join it, or pick it with Mesh/Labels."));
    }

    /// Removes what is only one voxel thick and leads nowhere. Returns how many twigs.
    std::size_t
    remove_twigs(Mask &mask)
    {
      const Voxels voxels = mask.inner_voxels();
      const std::vector<int> block = block_steps(mask, 0, 1);
      // One voxel further, since a round vessel has single ones on its sides.
      const std::vector<int> around_block = block_steps(mask, -1, 2);
      std::vector<bool> is_thick(mask.states.size());
      for (const Voxel voxel : voxels)
        if (std::all_of(block.begin(), block.end(), [&](const int step) {
              return mask.states[voxel + step] == Mask::inside;
            }))
          for (const int step : around_block)
            is_thick[voxel + step] = true;
      Voxels thin;
      std::copy_if(voxels.begin(), voxels.end(), std::back_inserter(thin),
                   [&](const Voxel voxel) { return !is_thick[voxel]; });

      const std::vector<int> steps = block_steps(mask, -1, 1);
      const auto touches_thick = [&](const Voxel voxel) {
        return std::any_of(steps.begin(), steps.end(), [&](const int step) {
          return is_thick[voxel + step] && mask.states[voxel + step] == Mask::inside;
        });
      };
      Voxels roots;
      std::copy_if(thin.begin(), thin.end(), std::back_inserter(roots), touches_thick);
      std::vector<bool> stands_for_root(mask.states.size());
      for (const Voxels &root : voxel_pieces(mask, roots))
        stands_for_root[root[0]] = true;

      std::size_t n_twigs = 0;
      for (const Voxels &piece : voxel_pieces(mask, thin))
        if (std::count_if(piece.begin(), piece.end(),
                          [&](const Voxel voxel) { return stands_for_root[voxel]; }) == 1)
          {
            set_all(mask, piece, Mask::outside);
            ++n_twigs;
          }
      return n_twigs;
    }

    /// Whether these of the eight voxels of a block hang together by their faces.
    bool
    hang_together(const std::bitset<8> &voxels)
    {
      std::bitset<8> reached;
      for (unsigned int v = 0; v < 8 && reached.none(); ++v)
        reached[v] = voxels[v];
      for (unsigned int round = 0; round < 8; ++round)
        for (unsigned int v = 0; v < 8; ++v)
          if (voxels[v] && (reached[v ^ 1] || reached[v ^ 2] || reached[v ^ 4]))
            reached[v] = true;
      return reached == voxels;
    }

    void
    fill_diagonal_contacts(Mask &mask)
    {
      std::array<bool, 256> is_proper{};
      for (unsigned int pattern = 0; pattern < is_proper.size(); ++pattern)
        is_proper[pattern] = hang_together(pattern) && hang_together(~pattern);
      const std::vector<int> block = block_steps(mask, 0, 1);
      Voxels voxels = mask.inner_voxels();
      for (std::size_t next = 0; next < voxels.size(); ++next)
        for (const int back : block)
          {
            const Voxel first = voxels[next] - back;
            unsigned int pattern = 0;
            for (unsigned int v = 0; v < 8; ++v)
              pattern |= (mask.states[first + block[v]] == Mask::inside ? 1 : 0) << v;
            if (is_proper[pattern])
              continue;
            unsigned int added = 8;
            for (unsigned int v = 0; v < 8; ++v)
              if (mask.states[first + block[v]] == Mask::outside &&
                  (added == 8 || is_proper[pattern | 1 << v]))
                added = v;
            mask.states[first + block[added]] = Mask::inside;
            voxels.push_back(first + block[added]);
          }
    }

    /// The part of Euler's number that changes with these voxels. A loop lowers it by
    /// one.
    int
    euler_number_near(const Mask &mask, const Voxels &voxels)
    {
      const std::vector<int> block = block_steps(mask, 0, 1);
      std::set<Voxel> firsts;
      for (const Voxel voxel : voxels)
        for (const int step : block)
          firsts.insert(voxel - step);
      // Each block counts the corner in its middle, and the three edges, three faces and
      // one cube that start there: those which run along the axes in `span`.
      int sum = 0;
      for (const Voxel first : firsts)
        for (unsigned int span = 0; span < 8; ++span)
          {
            bool is_present = false;
            for (unsigned int v = 0; v < 8; ++v)
              is_present = is_present || ((v & span) == span &&
                                          mask.states[first + block[v]] == Mask::inside);
            if (is_present)
              sum += std::bitset<3>(span).count() % 2 == 0 ? 1 : -1;
          }
      return sum;
    }

    /// Fills each crevice of one or two voxels that runs through the vessel. One between
    /// two vessels, or in a fork, stays. Returns how many.
    std::size_t
    fill_tunnels(Mask &mask)
    {
      const std::vector<int> steps = block_steps(mask, -1, 1);
      std::vector<bool> is_near(mask.states.size());
      Voxels shell, crevices;
      for (const Voxel voxel : mask.inner_voxels())
        for (const int step : steps)
          if (const Voxel other = voxel + step; !is_near[other])
            {
              is_near[other] = true;
              if (mask.states[other] == Mask::outside)
                shell.push_back(other);
            }
      std::copy_if(
        shell.begin(), shell.end(), std::back_inserter(crevices), [&](const Voxel voxel) {
          return std::all_of(steps.begin(), steps.end(),
                             [&](const int step) { return is_near[voxel + step]; });
        });
      std::size_t n_tunnels = 0;
      for (const Voxels &crevice : voxel_pieces(mask, crevices))
        {
          const int before = euler_number_near(mask, crevice);
          set_all(mask, crevice, Mask::inside);
          if (euler_number_near(mask, crevice) > before)
            ++n_tunnels;
          else
            set_all(mask, crevice, Mask::outside);
        }
      return n_tunnels;
    }

    /// Returns how many holes.
    std::size_t
    fill_holes(Mask &mask)
    {
      std::vector<bool> is_reached(mask.states.size());
      const auto n_voxels = static_cast<int>(mask.states.size());
      // A step off the end of a row lands in the margin of the next.
      for (Voxels front{0}, next; !front.empty(); front = std::exchange(next, {}))
        for (const Voxel voxel : front)
          for (const int stride : mask.strides)
            for (const Voxel other : {voxel - stride, voxel + stride})
              if (other >= 0 && other < n_voxels && !is_reached[other] &&
                  mask.states[other] != Mask::inside)
                {
                  is_reached[other] = true;
                  next.push_back(other);
                }
      Voxels enclosed;
      for (Voxel voxel = 0; voxel < n_voxels; ++voxel)
        if (!is_reached[voxel] && mask.states[voxel] == Mask::outside)
          enclosed.push_back(voxel);
      set_all(mask, enclosed, Mask::inside);
      return voxel_pieces(mask, enclosed).size();
    }

    /// Whether the vessel widens nearly all round under a patch on a side of the image.
    /// One that crosses the side does not, at whatever angle.
    bool
    only_touches(const Mask &mask, const Voxels &patch, const int inwards)
    {
      double n_on_rim = 0, n_widening = 0;
      for (const Voxel voxel : patch)
        for (const int stride : mask.strides)
          for (const Voxel beside : {voxel - stride, voxel + stride})
            if (stride != std::abs(inwards) && mask.states[beside] != Mask::inside)
              {
                ++n_on_rim;
                n_widening += mask.states[beside + inwards] == Mask::inside ||
                              mask.states[beside + 2 * inwards] == Mask::inside;
              }
      return n_widening > 0.75 * n_on_rim;
    }

    /// Gives the vessel a wall there. A mask that was cropped to its bounding box has
    /// such a place on most sides. Returns one.
    std::optional<Voxel>
    close_touched_sides(Mask &mask)
    {
      const Voxels voxels = mask.inner_voxels();
      std::optional<Voxel> place;
      for (const int stride : mask.strides)
        for (const int outwards : {-stride, stride})
          {
            Voxels on_side;
            std::copy_if(voxels.begin(), voxels.end(), std::back_inserter(on_side),
                         [&](const Voxel voxel) {
                           return mask.states[voxel + outwards] == Mask::beyond;
                         });
            for (const Voxels &patch : voxel_pieces(mask, on_side))
              if (only_touches(mask, patch, -outwards))
                {
                  place = patch[patch.size() / 2];
                  for (const Voxel voxel : patch)
                    mask.states[voxel + outwards] = Mask::outside;
                }
          }
      return place;
    }
  } // namespace

  void
  clean(Mask &mask, const Image &image, Log &log)
  {
    keep_largest_piece(mask, image, log);
    std::size_t n_holes = fill_holes(mask);
    if (const std::size_t n_twigs = remove_twigs(mask); n_twigs > 0)
      log.print(fmt::format("  {} left out, being one voxel thick",
                            counted(n_twigs, "twig is", "twigs are")));
    fill_diagonal_contacts(mask);
    n_holes += fill_tunnels(mask);
    fill_diagonal_contacts(mask);
    n_holes += fill_holes(mask);
    if (n_holes > 0)
      log.warn(fmt::format("{}: {} inside the vessel, and filled.", image.source,
                           counted(n_holes, "hole is", "holes are")));
    if (const std::optional<Voxel> voxel = close_touched_sides(mask))
      log.warn(fmt::format("{}: the image's edge touches or clips the wall, as at {}, "
                           "which is closed there.",
                           image.source,
                           format_point(image.grid.place_of(mask.indices_of(*voxel)))));
  }
} // namespace hb_ns
