%!function settings = routes()
%!  warning('off', 'Octave:possible-matlab-short-circuit');
%!  if ~exist('sdpsettings', 'file'), addpath(genpath(getenv('YALMIP_DIR'))); end
%!  settings = {sdpsettings('solver', 'sedumi', 'verbose', 0), sdpsettings('solver', 'sdpa', 'verbose', 0)};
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
%!   if strcmp(route{1}.solver, 'sedumi')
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
