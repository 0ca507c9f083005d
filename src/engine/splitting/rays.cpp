#include "engine/splitting/rays.hpp"

#include "linalg/flat.hpp"

namespace symcone::splitting {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// A move with a larger error is not worth a projection.
constexpr double promising_error = 1e-2;

Vector difference(Vector a, const Vector& b) {
  axpy(-1.0, b, a);
  return a;
}

double ray_error(const ScaledForm& form, Side infeasible, const Iterate& ray) {
  Vector residual;
  form.gradient(ray.x, 1, ray.y, residual);  // Aᵀy, or Px
  double size = norm(residual);
  if (infeasible == dual) {
    form.times(ray.x, residual);
    size += distance(residual, ray.s);
  }
  // Where the residual vanishes, the objective must still stand out from its own rounding.
  size += epsilon<double>() * (norm(form.b) * norm(ray.y) + norm(form.c) * norm(ray.x));
  const double descent = -dot(form.b, ray.y) - dot(form.c, ray.x);
  return descent > 0 && std::isfinite(size) ? size / descent : infinity;
}

}  // namespace

Ray find_ray(Workspace& workspace, Side infeasible, const Iterate& before, const Iterate& after) {
  const ScaledForm& form = workspace.form;
  Iterate ray{Vector(form.variables()), Vector(form.rows()), Vector(form.rows())};
  if (infeasible == primal) {
    ray.y = difference(after.y, before.y);
  } else {
    ray.x = difference(after.x, before.x);
    ray.s = difference(after.s, before.s);
  }
  if (const double error = ray_error(form, infeasible, ray); error > promising_error)
    return {{}, error};

  // At an infinite penalty the log-det terms drop out, and this is the plain projection.
  if (infeasible == dual) form.times(ray.x, ray.s);
  Parts parts;
  workspace.split(difference(ray.s, ray.y), infinity, parts);
  if (infeasible == primal) {
    ray.y = std::move(parts.u);
  } else {
    ray.s = std::move(parts.s);
  }
  const double error = ray_error(form, infeasible, ray);
  return {std::move(ray), error};
}

}  // namespace symcone::splitting
