%!shared quiet
%! quiet = struct('verbose', false);

%!test  # every real cone at once, with a planted solution
%! K = struct('f', 1, 'l', 2, 'q', 3, 'r', 3, 's', [2, 2]);
%! x0 = [3; 1; 0; 5; 3; 4; 1; 2; 2; 1; 1; 1; 1; 2; 1; 1; 2];
%! z0 = [0; 0; 2; 5; -3; -4; 2; 1; -2; 1; -1; -1; 1; 0; 0; 0; 0];
%! randn('seed', 1);
%! A = randn(10, 17); A(:, [12, 16]) = A(:, [11, 15]);
%! b = A * x0; c = A' * randn(10, 1) + z0;
%! [x, y, info] = symcone(A, b, c, K, quiet);
%! assert({info.status, info.pinf, info.dinf, info.numerr}, {'optimal', 0, 0, 0});
%! assert([c' * x, b' * y, info.primal_objective], repmat(c' * x0, 1, 3), 1e-4);
%! assert(A * x, b, 1e-5);
%! assert(info.objective_error >= 0 && info.objective_error < 1e-3);
%! assert(~isempty(info.method.engine) && ~isempty(info.method.formulation));
%! assert(c - A' * y, z0, 2e-2);
%! assert(symcone(sparse(A'), b', c', K, quiet), x, 1e-9);
%! [~, ~, warm] = symcone(A, b, c, K, struct('verbose', 0, 'initial', struct('x', x, 'y', y)));
%! assert(warm.iter < info.iter);

%!test  # Hermitian matrices and complex scalars
%! C = [1, 2 - 1i; 2 + 1i, -3];
%! [x, y] = symcone([1, 0, 0, 1], 1, C(:), struct('s', 2, 'scomplex', 1), quiet);
%! assert(y, -4, 1e-6);
%! assert(C * reshape(x, 2, 2), -4 * reshape(x, 2, 2), 1e-4);
%! [x, y] = symcone([0, 1], 3 + 4i, [1; 0], struct('q', 2, 'xcomplex', 2, 'ycomplex', 1), quiet);
%! assert([x; y], [5; 3 + 4i; 0.6 + 0.8i], 1e-4);
%! [~, y] = symcone([1, 1, 0, 0, 1], 1, [0; C(:)], struct('s', 1, 'z', 2), quiet);
%! assert(y, -4, 1e-6);
%! x = symcone([1, 1], 1 - 2i, [1; 2], struct('l', 2, 'xcomplex', 2, 'ycomplex', 1), quiet);
%! assert(x, [1; -2i], 1e-6);

%!test  # exponential and power cones, and their duals, after a matrix
%! K = struct('s', 1, 'ep', 1, 'ed', 1, 'p', [0.25, -0.5]);
%! given = [1, 2, 3, 5, 6, 8, 9, 11, 12];
%! c = [0, 0, 0, 1, 0, 0, 1, 0, 0, -1, 0, 0, -1];
%! x = symcone(eye(13)(given, :), [7; 1; 1; -1; -2; 16; 1; 2; 8], c, K, quiet);
%! assert(x([1, 4, 7, 10, 13]), [7; e; e; 2; 8], 1e-5);

%!test  # certificates
%! [~, y, info] = symcone([1, 1], -2, [1; 1], [], quiet);
%! assert({info.status, info.pinf, y}, {'primal_infeasible', 1, -0.5}, 1e-12);
%! assert(info.objective_error, NaN);
%! [x, ~, info] = symcone([1, -1], 0, [-1; -1], [], quiet);
%! assert({info.status, info.dinf, x}, {'dual_infeasible', 1, [0.5; 0.5]}, 1e-6);

%!test  # large enough for threads and the BLAS, beside Octave's own
%! n = 200; randn('seed', 1); C = randn(n); C = C * C' / n - eye(n);
%! [~, y] = symcone(reshape(speye(n), 1, []), 1, C(:), struct('s', n), setfield(quiet, 'threads', 2));
%! assert(y, min(eig(C)), 1e-6);

%!test  # options and the log
%! table = symcone_options();
%! options = cell2struct({table.default}', {table.name}');
%! options.max_iterations = 1;
%! text = evalc('[~, ~, info] = symcone([1 0 0 1], 1, [1 2 2 5], struct(''s'', 2), options);');
%! assert({info.status, info.iter, info.numerr}, {'iteration_limit', 1, 2});
%! assert(any(strfind(text, 'p.infeas')));
%! assert(any(strfind(info.advice, 'options.max_iterations')));

%!error <unknown option> symcone(1, 1, 1, [], struct('tolerance', 1))
%!error <one side of 4> symcone([1, 1], 1, [1, 1], struct('s', 2))
%!error <b is 1 by 2> symcone([1, 1], [1, 1], [1, 1], struct('l', 2))
%!error <NaN> symcone([1, NaN], 1, [1, 1])
%!error <K.l must hold integers> symcone(1, 1, 1, struct('l', 0.5))
%!error <K.e is not> symcone(1, 1, 1, struct('l', 1, 'e', 1))
%!error <K.p must hold exponents> symcone([1, 1, 1], 1, [1, 1, 1], struct('p', 3))
