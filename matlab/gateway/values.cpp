#include "matlab/gateway/values.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace slra::gateway {
namespace {

/// A sparse array is made full, which must not take the host's memory by surprise.
constexpr double kMostSparseEntries = 3e8;

const mxArray* converted(const mxArray* value, const char* function, const std::string& name) {
  mxArray* input = const_cast<mxArray*>(value);
  mxArray* output = nullptr;
  if (mexCallMATLABWithTrap(1, &output, 1, &input, function) != nullptr || output == nullptr) {
    throw Failure(SLRA_ERROR_OUT_OF_MEMORY, name + " cannot be made a full array of doubles");
  }
  return output;
}

std::size_t whole(double value, const std::string& name) {
  if (!(value >= 0 && value <= 0x1p53 && value == std::floor(value))) {
    std::array<char, 32> digits{};
    std::snprintf(digits.data(), digits.size(), "%g", value);
    require(false, name + " must be whole and not negative, but has the value " + digits.data());
  }
  return static_cast<std::size_t>(value);
}

}  // namespace

void require(bool condition, const std::string& message) {
  if (!condition) throw Failure(SLRA_ERROR_ARGUMENT, message);
}

bool is_absent(const mxArray* value) { return value == nullptr || mxIsEmpty(value); }

const mxArray* field(const mxArray* structure, const char* name) {
  const mxArray* value = mxGetField(structure, 0, name);
  return is_absent(value) ? nullptr : value;
}

slra_array Reader::array(const mxArray* value, const std::string& name) {
  if (value == nullptr) return slra_empty();
  const auto rows = static_cast<std::size_t>(mxGetM(value));
  const auto cols = static_cast<std::size_t>(mxGetN(value));
  if (mxIsEmpty(value)) return slra_matrix(nullptr, rows, cols);
  if (!mxIsNumeric(value) && !mxIsLogical(value)) {
    require(false, name + " must be numeric, but is of class " + mxGetClassName(value));
  }
  if (mxIsSparse(value)) {
    if (static_cast<double>(rows) * static_cast<double>(cols) > kMostSparseEntries) {
      throw Failure(SLRA_ERROR_TOO_LARGE, name + " is sparse, and too large to be made full");
    }
    value = converted(value, "full", name);
  }
  if (!mxIsDouble(value)) value = converted(value, "double", name);
  if (!mxIsComplex(value)) return slra_matrix(mxGetPr(value), rows, cols);
  const double* imag = mxGetPi(value);
  const double* real = mxGetPr(value);
  std::vector<double>& pairs = interleaved_.emplace_back(2 * rows * cols);
  for (std::size_t i = 0; i < rows * cols; ++i) {
    pairs[2 * i] = real[i];
    pairs[2 * i + 1] = imag[i];
  }
  return slra_complex_matrix(pairs.data(), rows, cols);
}

std::vector<slra_array> Reader::cell(const mxArray* value, const std::string& name) {
  if (is_absent(value)) return {};
  require(mxIsCell(value), name + " must be a cell array");
  std::vector<slra_array> arrays(mxGetNumberOfElements(value));
  for (std::size_t k = 0; k < arrays.size(); ++k) {
    arrays[k] =
        array(mxGetCell(value, static_cast<mwIndex>(k)), name + "{" + std::to_string(k + 1) + "}");
  }
  return arrays;
}

double Reader::number(const mxArray* value, const std::string& name) {
  const slra_array values = array(value, name);
  require(values.rows * values.cols == 1 && values.is_complex == 0,
          name + " must be one real number");
  return values.data[0];
}

std::size_t Reader::size(const mxArray* value, const std::string& name) {
  return whole(number(value, name), name);
}

std::vector<std::size_t> Reader::sizes(const mxArray* value, const std::string& name) {
  const slra_array values = array(value, name);
  require(values.is_complex == 0, name + " must be real");
  std::vector<std::size_t> result(values.rows * values.cols);
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = whole(values.data[i], name);
  return result;
}

std::string read_text(const mxArray* value, const std::string& name) {
  if (value != nullptr && mxIsClass(value, "string")) value = converted(value, "char", name);
  require(value != nullptr && mxIsChar(value) && mxGetM(value) <= 1, name + " must be text");
  const std::unique_ptr<char, void (*)(void*)> text(mxArrayToString(value), mxFree);
  return text ? text.get() : "";
}

mxArray* to_host(const slra_array& array) {
  const bool is_complex = array.is_complex != 0;
  mxArray* value =
      mxCreateDoubleMatrix(static_cast<mwSize>(array.rows), static_cast<mwSize>(array.cols),
                           is_complex ? mxCOMPLEX : mxREAL);
  const std::size_t count = array.rows * array.cols;
  double* real = mxGetPr(value);
  if (!is_complex) {
    std::copy_n(array.data, count, real);
    return value;
  }
  double* imag = mxGetPi(value);
  for (std::size_t i = 0; i < count; ++i) {
    real[i] = array.data[2 * i];
    imag[i] = array.data[2 * i + 1];
  }
  return value;
}

mxArray* to_cell(const std::vector<mxArray*>& values) {
  mxArray* cell = mxCreateCellMatrix(1, static_cast<mwSize>(values.size()));
  for (mwIndex k = 0; mxArray * value : values) mxSetCell(cell, k++, value);
  return cell;
}

mxArray* to_host(const slra_array* arrays, std::size_t count) {
  std::vector<mxArray*> values(count);
  for (std::size_t k = 0; k < count; ++k) values[k] = to_host(arrays[k]);
  return to_cell(values);
}

mxArray* to_host(double value) { return mxCreateDoubleScalar(value); }
mxArray* to_host(std::size_t value) { return to_host(static_cast<double>(value)); }
mxArray* to_host(const char* text) { return mxCreateString(text); }

Fields& Fields::add_array(const char* name, mxArray* value) {
  mxSetFieldByNumber(structure_, 0, mxAddField(structure_, name), value);
  return *this;
}

}  // namespace slra::gateway
