// Logistic regression: the chance of passing an exam after h hours of study is taken to be
// 1 / (1 + exp(−a − bh)). With the outcome σ = ±1 of each student, the most likely line solves
//
//     minimise Σ log(1 + exp(−σ (a + bh))).
#include <iomanip>
#include <iostream>
#include <symcone/model.hpp>

int main() {
  const std::vector<std::pair<double, int>> students{{1, -1}, {2, -1}, {3, -1}, {4, 1}, {5, -1},
                                                     {6, 1},  {7, -1}, {8, 1},  {9, 1}, {10, 1}};
  symcone::Model model;
  const auto a = model.scalar();
  const auto b = model.scalar();
  symcone::Expression loss;
  for (const auto& [hours, outcome] : students) {
    loss += log_sum_exp(symcone::block_matrix({{0, -outcome * (a + b * hours)}}));
  }
  model.minimize(loss);
  if (model.solve().status != symcone::Status::optimal) return 1;

  std::cout << std::setprecision(3) << "even odds after " << -model.value(a)(0) / model.value(b)(0)
            << " hours\nloss " << model.value(loss)(0) << '\n';
}
