// A geometric program: the largest open box that 12 m² of sheet can make,
//
//     maximise whd  subject to  wd + 2hw + 2hd ≤ 12.
//
// In the logarithms of the three lengths, a product is a sum, and a sum is a log-sum-exp.
#include <cmath>
#include <iomanip>
#include <iostream>
#include <symcone/model.hpp>

int main() {
  symcone::Model model;
  const auto w = model.scalar();
  const auto h = model.scalar();
  const auto d = model.scalar();
  const double twice = std::log(2.0);
  const auto faces = symcone::block_matrix({{w + d, twice + h + w, twice + h + d}});
  model.add(log_sum_exp(faces) <= std::log(12.0));
  model.maximize(w + h + d);
  if (model.solve().status != symcone::Status::optimal) return 1;

  const auto length = [&](const symcone::Expression& x) { return std::exp(model.value(x)(0)); };
  std::cout << std::setprecision(3) << length(w) << " by " << length(d) << ", and " << length(h)
            << " high\nvolume " << length(w + h + d) << '\n';
}
