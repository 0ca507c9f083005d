%!function settings = routes()
%!  warning('off', 'Octave:possible-matlab-short-circuit');
%!  if ~exist('sdpsettings', 'file'), addpath(genpath(getenv('YALMIP_DIR'))); end
%!  if ~isappdata(0, 'symcone_yalmip'), symcone_yalmip(); end
%!  settings = cellfun(@(name) {sdpsettings('solver', name, 'verbose', 0)}, {'symcone', 'sedumi', 'sdpa'});
%!endfunction

%!function solved(F, objective, varargin)
%!  settings = sdpsettings(routes(){1}, 'debug', 1, varargin{:});
%!  assert(optimize(F, objective, settings).problem, 0);
%!endfunction

%!test  # an SDP
%! C = [2, 1, 0; 1, 3, -1; 0, -1, 1];
%! [V, D] = eig(C);
%! for route = routes()
%!   X = sdpvar(3);
%!   F = [X >= 0, trace(X) == 1];
%!   assert(optimize(F, trace(C * X), route{1}).problem, 0);
%!   assert(value(trace(C * X)), D(1), 1e-5);
%!   assert(value(X), V(:, 1) * V(:, 1)', 1e-3);
%!   assert(dual(F(1)), C - D(1) * eye(3), 1e-4);
%!   assert(dual(F(2)), -D(1), 1e-4);
%! end

%!test  # an SOCP: the distance from (3, 4) to a half-plane
%! for route = routes()
%!   x = sdpvar(2, 1); t = sdpvar(1);
%!   F = [cone(x - [3; 4], t), x(1) + x(2) <= 1];
%!   assert(optimize(F, t, route{1}).problem, 0);
%!   assert(value([t; x]), [3 * sqrt(2); 0; 1], 1e-3);
%!   # YALMIP keeps no duals once it has rewritten a cone as a matrix.
%!   if ~strcmp(route{1}.solver, 'sdpa')
%!     assert({dual(F(1)), dual(F(2))}, {[1; sqrt(0.5); sqrt(0.5)], sqrt(0.5)}, 1e-3);
%!   end
%! end

%!test  # as many constraints as variables, which makes the matrix square
%! for route = routes()
%!   y = sdpvar(2, 1);
%!   assert(optimize([3, 1; 2, 4] * y >= [7; 8], sum(y), route{1}).problem, 0);
%!   assert(value(y), [2; 1], 1e-5);
%! end

%!test  # infeasible, and unbounded
%! for route = routes()
%!   X = sdpvar(2);
%!   assert(optimize([X >= 0, X(1, 2) >= 2, trace(X) <= 1], X(1, 1), route{1}).problem, 1);
%!   assert(optimize([X >= 0, X(1, 2) >= 2], -X(1, 1), route{1}).problem, 2);
%! end

%!test  # a Hermitian SDP
%! for route = routes()
%!   t = sdpvar(1);
%!   assert(optimize(t * eye(2) >= [1, 2 - 1i; 2 + 1i, -3], t, route{1}).problem, 0);
%!   assert(value(t), 2, 1e-5);
%! end

%!test  # log det, of a matrix, a scalar and a Hermitian matrix
%! S = [2, 1, 0; 1, 3, -1; 0, -1, 1];
%! X = sdpvar(3);
%! F = [X >= 0, X(1, 1) <= 0.25];
%! solved(F, trace(S * X) - logdet(X), 'symcone.tol', 1e-10);
%! assert(value(X(1, 1)), 0.25, 1e-6);
%! assert(inv(value(X)), S + diag([dual(F(2)), 0, 0]), 1e-4);
%! assert(dual(F(1)), zeros(3), 1e-6);
%! H = sdpvar(2, 2, 'hermitian', 'complex'); t = sdpvar(1); C = [2, 1i; -1i, 1];
%! solved([], real(trace(C * H)) + t - logdet(H) - 3 * logdet(t));
%! assert({value(H), value(t)}, {inv(C), 3}, 2e-3);

%!test  # a sum of squares: the least value of x^4 - 4 x + 1, and the moments of its minimiser
%! x = sdpvar(1); t = sdpvar(1); p = x^4 - 4 * x + 1;
%! [outcome, basis, Q] = solvesos(sos(p - t), -t, routes(){1}, t);
%! assert({outcome.problem, value(t)}, {0, -2}, 1e-6);
%! assert(norm(coefficients(p - value(t) - basis{1}' * Q{1} * basis{1}, x)), 0, 1e-6);
%! G = sdpvar(3);
%! F = [G >= 0, coefficients(p - t - [1, x, x^2] * G * [1; x; x^2], x) == 0];
%! solved(F, -t);
%! assert(dual(F(1)), ones(3), 1e-3);

%!test  # a quadratic objective
%! x = sdpvar(2, 1);
%! F = [x(1) + x(2) <= 1];
%! solved(F, (x - [3; 4])' * [2, 1; 1, 2] * (x - [3; 4]));
%! assert([value(x); dual(F(1))], [0; 1; 18], 1e-4);

%!test  # exponential and power cones
%! x = sdpvar(3, 1); w = [1; 2; 3];
%! F = [sum(x) == 1];
%! solved(F, w' * x - entropy(x));
%! assert([value(x); dual(F(1))], [exp(-w) / sum(exp(-w)); log(sum(exp(-w))) - 1], 1e-3);
%! F = [sum(x) >= 3];
%! solved(F, logsumexp(x));
%! assert([value(x); dual(F(1))], [1; 1; 1; 1 / 3], 1e-3);
%! solved([], exp(x(1)) + (x(1) - 0.5)^2 + (x(2) - x(1) - 2)^2);
%! assert(value(x(1:2)), [0; 2], 1e-3);
%! solved([pcone(16, 1, x(1), 0.25), pcone(1, 25, x(2:3), 0.5)], -x(1) - 3 * x(2) - 4 * x(3));
%! assert(value(x), [2; 3; 4], 1e-3);

%!test  # our options
%! X = sdpvar(3);
%! settings = sdpsettings(routes(){1}, 'symcone.max_iterations', 1, 'savesolveroutput', 1);
%! outcome = optimize([X >= hilb(3), X >= diag([1, 0, 0.5])], trace(X), settings);
%! assert({outcome.problem, outcome.solveroutput.info.iterations}, {3, 1});
%!error <unknown option tolerance> sdpsettings(routes(){1}, 'symcone.tolerance', 1)
