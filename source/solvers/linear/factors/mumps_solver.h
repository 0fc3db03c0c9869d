#pragma once

#include "base/parallel/interruption.h"
#include "direct_solver.h"

#include <cmumps_c.h>
#include <fmt/core.h>

#include <deque>
#include <limits>

namespace hb_ns::multigrid
{
  /// One complex matrix in single precision, which MUMPS spreads over a team.
  class MumpsMatrix
  {
  public:
    using Number = std::complex<float>;

    explicit MumpsMatrix(MPI_Comm team)
    {
      state.par = 1;
      state.comm_fortran = MPI_Comm_c2f(team);
      run(Job::start);
      for (const int stream : {1, 2, 3})
        control(stream) = -1;
    }

    MumpsMatrix(const MumpsMatrix &) = delete;
    MumpsMatrix &
    operator=(const MumpsMatrix &) = delete;

    ~MumpsMatrix()
    {
      run(Job::end);
    }

    /// The `values` at these places, which count from 1 and never change.
    void
    factor(const int size, std::vector<int> &rows, std::vector<int> &columns)
    {
      // The other ranks are told the size by the analysis, and must keep it.
      if (!is_analysed)
        state.n = size;
      state.nnz = values.size();
      state.irn = rows.data();
      state.jcn = columns.data();
      state.a = reinterpret_cast<mumps_complex *>(values.data());
      if (!is_analysed)
        is_analysed = run(Job::analyse) >= 0;

      // Pivoting may need more room than the analysis foresaw.
      constexpr int spare_per_cent = 14;
      int status = run(Job::factor);
      while ((status == -8 || status == -9) && (control(spare_per_cent) *= 2) < 1000)
        status = run(Job::factor);
      is_singular = status == -6 || status == -10;
      if (status < 0 && !is_singular)
        throw std::runtime_error(
          fmt::format("MUMPS could not factor the coarsest level (its error {}). If it "
                      "is short of memory, use more machines.",
                      status));
    }

    /// In place, on one vector after the other. A singular matrix gives no numbers, on
    /// which Newton's method shortens its step.
    void
    solve(std::vector<Number> &vectors, const int n_vectors)
    {
      state.rhs = reinterpret_cast<mumps_complex *>(vectors.data());
      state.nrhs = n_vectors;
      state.lrhs = state.n;
      if (is_singular || run(Job::solve) < 0)
        std::fill(vectors.begin(), vectors.end(),
                  std::numeric_limits<float>::quiet_NaN());
    }

    std::vector<Number> values;

  private:
    enum class Job
    {
      end = -2,
      start = -1,
      analyse = 1,
      factor = 2,
      solve = 3
    };

    /// Returns INFOG(1), which all ranks share.
    int
    run(const Job job)
    {
      state.job = static_cast<int>(job);
      // It may order by METIS.
      without_sigterm([&] {
        cmumps_c(&state);
        return 0;
      });
      return state.infog[0];
    }

    /// ICNTL, as its manual numbers it.
    int &
    control(const int number)
    {
      return state.icntl[number - 1];
    }

    CMUMPS_STRUC_C state{};
    bool is_analysed = false;
    bool is_singular = false;
  };

  /// Spells the blocks out for a MumpsMatrix for each band.
  template <typename Node>
  class MumpsSolver : public DirectSolver<Node>
  {
  public:
    MumpsSolver(MPI_Comm team,
                Graph graph,
                const std::vector<Band> &bands,
                const unsigned int n_harmonics)
      : pattern(std::move(graph))
      , bands(bands)
      , n_harmonics(n_harmonics)
    {
      for (std::size_t band = 0; band < bands.size(); ++band)
        matrices.emplace_back(team);
      for (unsigned int row = 0; row < pattern.n_nodes(); ++row)
        for (const unsigned int column : pattern[row])
          for (unsigned int i = 0; i < 16; ++i)
            {
              rows.push_back(4 * row + i % 4 + 1);
              columns.push_back(4 * column + i / 4 + 1);
            }
    }

    void
    factor(const typename DirectSolver<Node>::WriteRow &write_row) override
    {
      for (MumpsMatrix &matrix : matrices)
        matrix.values.clear();
      std::vector<unsigned int> places(pattern.n_nodes());
      std::vector<Block<Node>> blocks;
      for (unsigned int row = 0; row < pattern.n_nodes(); ++row)
        {
          unsigned int n_columns = 0;
          for (const unsigned int column : pattern[row])
            places[column] = n_columns++;
          blocks.resize(n_columns * bands.size());
          write_row({row, n_columns, bands.size(), places.data(), blocks.data()});
          for (std::size_t block = 0; block < blocks.size(); ++block)
            for (unsigned int i = 0; i < 16; ++i)
              matrices[block % bands.size()].values.push_back(
                entry(blocks[block].columns[i / 4], i % 4));
        }
      for (MumpsMatrix &matrix : matrices)
        matrix.factor(4 * pattern.n_nodes(), rows, columns);
    }

    void
    solve(Node *const x) override
    {
      const std::size_t size = std::size_t{4} * pattern.n_nodes();
      for (std::size_t band = 0; band < bands.size(); ++band)
        {
          const unsigned int width = bands[band].end - bands[band].first;
          const auto node_of = [&](const std::size_t i) -> Node & {
            return x[i % size / 4 * n_harmonics + bands[band].first + i / size];
          };
          std::vector<MumpsMatrix::Number> vectors(size * width);
          for (std::size_t i = 0; i < vectors.size(); ++i)
            vectors[i] = entry(node_of(i), i % 4);
          matrices[band].solve(vectors, width);
          for (std::size_t i = 0; i < vectors.size(); ++i)
            {
              node_of(i).lanes[i % 4] = vectors[i].real();
              if constexpr (is_complex<Node>)
                node_of(i).lanes[i % 4 + 4] = vectors[i].imag();
            }
        }
    }

  private:
    const Graph pattern;
    const std::vector<Band> bands;
    const unsigned int n_harmonics;
    std::vector<int> rows;
    std::vector<int> columns;
    std::deque<MumpsMatrix> matrices;
  };
} // namespace hb_ns::multigrid
