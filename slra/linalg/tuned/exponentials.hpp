// Inner products with exponentials, and their sums. Folding time into blocks turns both into
// products with short tables, so that no step waits for the power before it.
#pragma once

#include "slra/linalg/tuned/complex_lanes.hpp"

namespace slra::SLRA_ISA {

inline constexpr Index kBlockVectors = kBlock / kDoubles;
/// Loops here are shaped to keep up to this many sums in registers.
inline constexpr Index kSumRegisters = kDoubles == 8 ? 24 : 12;

inline Vec lane_numbers() {
  Vec numbers{};
  for (int i = 0; i < kDoubles; ++i) numbers[i] = i;
  return numbers;
}

/// z^(kChunkSamples chunk).
inline Complex chunk_factor(const Powers& powers, Index chunk) {
  Complex factor = 1;
  for (Index bits = chunk * kChunkSamples, i = 0; bits > 0; bits >>= 1, ++i) {
    if ((bits & 1) != 0) factor *= powers.squares[i];
  }
  return factor;
}

inline Index blocks_in(Index chunk, Index length) {
  return std::min(kChunk, (length + kBlock - 1) / kBlock - chunk * kChunk);
}

/// Where a chunk's first block begins, and how far on the next one does.
struct Walk {
  Walk(bool is_backward, Index chunk, Index length)
      : first(is_backward ? length - kBlock - chunk * kChunkSamples : chunk * kChunkSamples),
        step(is_backward ? -kBlock : kBlock) {}
  Index first;
  Index step;
};

/// With n = m + i, where m begins a block, first sums m^j z^m x[m + i] over the blocks.
template <int Orders>
void add_chunk_moments(Complex* out, const Powers& powers, Index chunk, const double* x,
                       Index length) {
  constexpr Index kWidth = Orders == 1 ? 4 : kSumRegisters / 6;
  const Index blocks = blocks_in(chunk, std::min(length, powers.reach));
  if (blocks <= 0) return;
  alignas(64) double weights[2 * Orders][kChunk];
  for (Index b = 0; b < blocks; b += kDoubles) {
    const Vec m = (lane_numbers() + as_double(chunk * kChunk + b)) * as_double(kBlock);
    Lanes power = load_lanes(powers.mid_real + b, powers.mid_imag + b);
    for (Index j = 0; j < Orders; ++j, power = m * power) {
      store_lanes(weights[2 * j] + b, weights[2 * j + 1] + b, power);
    }
  }
  const Walk walk(powers.is_backward, chunk, length);
  Lanes totals[Orders] = {};
  for (Index strip = 0; strip < kBlock; strip += kWidth * kDoubles) {
    Vec sums[2 * Orders][kWidth] = {};
    const double* block = x + walk.first + strip;
    for (Index b = 0; b < blocks; ++b, block += walk.step) {
#pragma GCC unroll 6
      for (Index j = 0; j < 2 * Orders; ++j) {
#pragma GCC unroll 4
        for (Index v = 0; v < kWidth; ++v) sums[j][v] += weights[j][b] * load(block + v * kDoubles);
      }
    }
#pragma GCC unroll 4
    for (Index v = 0; v < kWidth; ++v) {
      const Index lane = strip + v * kDoubles;
      const Lanes low = load_lanes(powers.low_real + lane, powers.low_imag + lane);
      const Lanes zeroth{sums[0][v], sums[1][v]};
      totals[0] = totals[0] + low * zeroth;
      if constexpr (Orders > 1) {
        const Vec place = lane_numbers() + as_double(lane);
        const Vec i = powers.is_backward ? as_double(kBlock - 1) - place : place;
        const Lanes first{sums[2][v], sums[3][v]};
        const Lanes shifted = first + i * zeroth;
        totals[1] = totals[1] + low * shifted;
        totals[2] = totals[2] + low * (Lanes{sums[4][v], sums[5][v]} + i * (first + shifted));
      }
    }
  }
  const Complex factor = chunk_factor(powers, chunk);
  for (Index j = 0; j < Orders; ++j) {
    out[j] += factor *
              Complex(sum_of_lanes<double>(totals[j].real), sum_of_lanes<double>(totals[j].imag));
  }
}

[[gnu::flatten]] inline void moments(Complex* out, const Powers* powers, Index count, Index orders,
                                     const double* x, Index length) {
  for (Index i = 0; i < count * orders; ++i) out[i] = 0;
  for (Index chunk = 0; chunk * kChunkSamples < length; ++chunk) {
    for (Index k = 0; k < count; ++k) {
      if (orders == 1) {
        add_chunk_moments<1>(out + k, powers[k], chunk, x, length);
      } else {
        add_chunk_moments<3>(out + 3 * k, powers[k], chunk, x, length);
      }
    }
  }
}

/// Adds the modes of one direction to `Blocks` blocks, from block b of the chunk on. `factors` has
/// each mode's amplitude at the start of each block.
template <int Blocks>
void add_to_blocks(double* out, const double* x, Walk walk, Index b, const Powers* powers,
                   Index count, Index start, const double* factors) {
  constexpr Index kWidth = kSumRegisters / 6;
  const Index first = walk.first + b * walk.step;
  for (Index strip = 0; strip < kBlock; strip += kWidth * kDoubles) {
    Vec sums[Blocks][kWidth] = {};
    for (Index k = 0; k < count; ++k) {
      if (powers[k].is_backward != (walk.step < 0) || powers[k].reach <= start) continue;
      const double* real = factors + 2 * k * kChunk + b;
#pragma GCC unroll 4
      for (Index v = 0; v < kWidth; ++v) {
        const Index lane = strip + v * kDoubles;
        const Lanes low = load_lanes(powers[k].low_real + lane, powers[k].low_imag + lane);
#pragma GCC unroll 4
        for (Index i = 0; i < Blocks; ++i) {
          sums[i][v] += real[i] * low.real;
          sums[i][v] -= real[kChunk + i] * low.imag;
        }
      }
    }
#pragma GCC unroll 4
    for (Index i = 0; i < Blocks; ++i) {
#pragma GCC unroll 4
      for (Index v = 0; v < kWidth; ++v) {
        const Index at = first + i * walk.step + strip + v * kDoubles;
        store(out + at, x ? load(x + at) + sums[i][v] : sums[i][v]);
      }
    }
  }
}

[[gnu::flatten]] inline void add_modes(double* out, const double* x, Index length,
                                       const Powers* powers, const Complex* amplitudes, Index count,
                                       double* scratch) {
  constexpr int kBlocks = 4;
  for (const bool is_backward : {false, true}) {
    bool is_needed = !is_backward;
    for (Index k = 0; k < count; ++k) is_needed = is_needed || powers[k].is_backward;
    for (Index chunk = 0; is_needed && chunk * kChunkSamples < length; ++chunk) {
      const Index blocks = blocks_in(chunk, length);
      for (Index k = 0; k < count; ++k) {
        if (powers[k].is_backward != is_backward) continue;
        const Lanes factor = in_lanes(amplitudes[k] * chunk_factor(powers[k], chunk));
        double* real = scratch + 2 * k * kChunk;
        for (Index b = 0; b < blocks; b += kDoubles) {
          store_lanes(real + b, real + kChunk + b,
                      factor * load_lanes(powers[k].mid_real + b, powers[k].mid_imag + b));
        }
      }
      const Walk walk(is_backward, chunk, length);
      const auto start = [&](Index b) { return (chunk * kChunk + b) * kBlock; };
      Index b = 0;
      for (; b + kBlocks <= blocks; b += kBlocks) {
        add_to_blocks<kBlocks>(out, x, walk, b, powers, count, start(b), scratch);
      }
      for (; b < blocks; ++b) add_to_blocks<1>(out, x, walk, b, powers, count, start(b), scratch);
    }
    x = out;
  }
  for (Index i = 0; i < kBlock; ++i) out[-1 - i] = out[length + i] = 0;
}

/// The sums of n^j times a product of signals, over some stretch.
template <int Orders>
struct Sums {
  Lanes of[Orders];

  /// The same with n + shift for n, times a factor.
  Sums shifted(double shift, Lanes factor) const {
    Sums result = *this;
    if constexpr (Orders > 1) {
      result.of[1] = of[1] + broadcast(shift) * of[0];
      result.of[2] = of[2] + broadcast(shift) * (of[1] + result.of[1]);
    }
    for (Lanes& sum : result.of) sum = factor * sum;
    return result;
  }
  template <bool Scaled>
  Sums plus(const Sums& other, Lanes factor) const {
    Sums result = *this;
    for (int j = 0; j < Orders; ++j) {
      result.of[j] = of[j] + (Scaled ? factor * other.of[j] : other.of[j]);
    }
    return result;
  }
};

/// By doubling, which is stable where the closed form of a geometric series is not. The product is
/// along^n against^(length - 1 - n), where `against` is 1 unless the directions differ.
template <int Orders, bool Mixed>
void sum_by_doubling(double* out, const Powers& own, PowerLanes lanes, Vec opposed, double sign,
                     Index length) {
  const Lanes one = in_lanes(1);
  Sums<Orders> block{{one}};  // Over 2^i samples.
  Sums<Orders> total{};       // Over the lower bits of the length.
  Lanes total_against = one;
  for (Index i = 0, size = 1; size <= length; ++i, size *= 2) {
    const Lanes other{load(lanes.real + i * lanes.stride),
                      sign * load(lanes.imag + i * lanes.stride)};
    const Vec same = 1 - opposed;
    const Lanes along = in_lanes(own.squares[i]) * (Mixed ? same * other + opposed * one : other);
    const Lanes against = opposed * other + same * one;
    if ((length & size) != 0) {
      total = total.shifted(as_double(size), along).template plus<Mixed>(block, total_against);
      if constexpr (Mixed) total_against = total_against * against;
    }
    block = block.shifted(as_double(size), along).template plus<Mixed>(block, against);
  }
  for (Index j = 0; j < Orders; ++j) {
    store_lanes(out + 2 * j * lanes.stride, out + (2 * j + 1) * lanes.stride, total.of[j]);
  }
}

[[gnu::flatten]] inline void power_sums(double* out, const Powers& own, PowerLanes lanes,
                                        Index count, bool conjugated, Index orders, Index length) {
  const double sign = conjugated ? -1 : 1;
  for (Index k = 0; k < count; k += kDoubles) {
    const PowerLanes part{lanes.real + k, lanes.imag + k, lanes.backward + k, lanes.stride};
    const Vec opposed = own.is_backward ? 1 - load(part.backward) : load(part.backward);
    const bool is_mixed = sum_of_lanes<double>(opposed) > 0;
    if (orders == 1 && is_mixed)
      sum_by_doubling<1, true>(out + k, own, part, opposed, sign, length);
    if (orders == 1 && !is_mixed)
      sum_by_doubling<1, false>(out + k, own, part, opposed, sign, length);
    if (orders > 1 && is_mixed) sum_by_doubling<3, true>(out + k, own, part, opposed, sign, length);
    if (orders > 1 && !is_mixed)
      sum_by_doubling<3, false>(out + k, own, part, opposed, sign, length);
  }
}

}  // namespace slra::SLRA_ISA
