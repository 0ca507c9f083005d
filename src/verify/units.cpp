#include "verify/units.hpp"

namespace symcone {

std::vector<double> row_exponents(std::span<const LogEntry> entries, Index rows, Index columns) {
  constexpr int passes = 12;  // each carries a change of units one constraint further
  std::vector<double> of_row(rows);
  std::vector<double> of_column(columns);
  const auto centre = [&](Index LogEntry::*line, std::vector<double>& exponent) {
    std::vector<double> sum(exponent.size());
    std::vector<double> count(exponent.size());
    for (const LogEntry& entry : entries) {
      sum[entry.*line] += entry.exponent + of_row[entry.row] + of_column[entry.column];
      ++count[entry.*line];
    }
    for (std::size_t k = 0; k < exponent.size(); ++k) {
      if (count[k] > 0) exponent[k] -= sum[k] / count[k];
    }
  };
  for (int pass = 0; pass < passes; ++pass) {
    centre(&LogEntry::column, of_column);
    centre(&LogEntry::row, of_row);
  }
  return of_row;
}

}  // namespace symcone
