%!shared F, blocks, c, silent
%! # Minimise x1 + 4 x2 with [x1, 1; 1, x2] PSD, x1 >= 0 and x2 >= 1/3.
%! F = {[0, -1; 0, 0], [1, 0; 0, 0], sparse([0, 0; 0, 1]); [0; 1/3], [1, 0], diag([0, 1]); [], [], 1};
%! blocks = [2, -2, 1];
%! c = [1; 4];
%! silent = struct('print', 'no');

%!test
%! [objVal, x, X, Y, INFO] = sdpam(2, 3, blocks, c, F, silent);
%! assert(INFO.phasevalue, 'pdOPT');
%! assert(objVal, [4, 4], 1e-5);
%! assert(x, [2; 0.5], 2e-3);
%! assert(X, {[2, 1; 1, 0.5]; [2, 1/6]; 0.5}, 2e-3);
%! assert(Y, {[1, -2; -2, 4]; [0, 0]; 0}, 2e-3);
%! [~, ~, ~, ~, warm] = sdpam(2, 3, blocks, c, F, x, X, Y, param(silent));
%! assert(warm.iteration < INFO.iteration);

%!test  # lowerBound ends nothing, and infeasible sides have the names that YALMIP expects
%! assert(sdpam(1, 1, -1, 1, {-1e7, 1}, silent), [-1e7, -1e7], -1e-6);
%! [~, ~, ~, ~, INFO] = sdpam(1, 1, -2, 1, {[1; 0], [1; -1]}, silent);
%! assert(INFO.phasevalue, 'dUNBD');
%! [~, ~, ~, ~, INFO] = sdpam(1, 1, -2, -1, {[1; 0], [1; 1]}, silent);
%! assert(INFO.phasevalue, 'pUNBD');
%! [~, ~, ~, ~, INFO] = sdpam(2, 3, blocks, c, F, setfield(silent, 'maxIteration', 1));
%! assert(INFO.iteration, 1);

%!test  # files, and SeDuMi's form
%! gensdpafile('a.dat-s', 2, 3, blocks, c, F);
%! [m, n, sizes, cost, G] = read_data('a.dat-s');
%! assert({m, n, sizes, cost}, {2, 3, [2; -2; -1], c});
%! assert({full(G{1, 1}), full(G{2, 1}), G{3, 1}}, {[0, -1; -1, 0], [0; 1/3], []});
%! [At, b, C, K] = SDPAToSedumi('a.dat-s');
%! assert({full(C'), b, K.l, K.s}, {[0, -1/3, 0, 0, 1, 1, 0], c, 3, 2});
%! [~, y] = sedumi(At, b, C, K, struct('fid', 0, 'eps', 1e-9));
%! assert(y, [-2; -0.5], 2e-3);
%! C(5) = 0;
%! [~, y, info] = sedumiwrap(At, b, C, K, [], silent);
%! assert({info.phasevalue, info.dualObj}, {'pdOPT', -4}, 1e-5);

%!test  # a square matrix is At for the stand-ins, and A for symcone
%! # Minimise y1 + y2 with 3 y1 + y2 >= 7 and 2 y1 + 4 y2 >= 8.
%! At = -[3, 1; 2, 4]; b = [-1; -1]; C = [-7; -8]; K = struct('l', 2);
%! [x, y] = sedumi(At, b, C, K, struct('fid', 0));
%! assert([x, y], [0.2, 2; 0.2, 1], 1e-6);
%! [x, y] = sedumiwrap(At, b, C, K, [], silent);
%! assert([x, y], [0.2, 2; 0.2, 1], 1e-6);
%! assert(symcone(At, b, C, K, struct('verbose', 0)), [0.3; 0.1], 1e-6);
%! assert(sedumiwrap(At, b, C, struct('f', 1, 'l', 1), [], silent), [0.3; 0.1], 1e-6);

%!test  # a free variable is split
%! SedumiToSDPA('b.txt', [1, 0, 1, 1, 0; 0, 1, 0, 0, 1], [0; 2], [1, 0, 0, 0, 0], struct('f', 1, 's', 2));
%! [m, n, sizes, cost, G] = read_data('b.txt');
%! assert(sizes, [-2; 2]);
%! assert(sdpam(m, n, sizes, cost, G, silent), [2, 2], 1e-5);

%!testif ; ~isempty(file_in_path(getenv('PATH'), 'sdpa'))
%! gensdpafile('c.dat-s', 2, 3, blocks, c, F);
%! [~, ~] = system('sdpa c.dat-s c.out');
%! [objVal, x, X, Y, INFO] = read_output('c.out', 2, 3, blocks);
%! [objVal2, x2, X2, Y2] = sdpam(2, 3, blocks, c, F, silent);
%! assert({objVal, x, X, Y}, {objVal2, x2, X2, Y2}, 3e-3);
%! assert(INFO.iteration > 0 && strncmp(INFO.phasevalue, 'pd', 2));

%!test
%! texts = {'d.ini', '{1, -.5} { {{2, 1}, {1, 3}} {4, 5} } { {{6, 0}, {0, 7}} {8, 9} }';
%!          'd.ini-s', sprintf(['* 2 blocks\n1 -.5\n1 1 1 1 2\n1 1 2 1 1\n1 1 2 2 3\n1 2 1 1 4\n', ...
%!                              '1 2 2 2 5\n2 1 1 1 6\n2 1 2 2 7\n2 2 1 1 8\n2 2 2 2 9'])};
%! for k = 1:2
%!   file = fopen(texts{k, 1}, 'w'); fputs(file, texts{k, 2}); fclose(file);
%!   [x, X, Y] = initial_point(texts{k, 1}, 2, 2, [2, -2]);
%!   assert(full([x; X{1}(:); X{2}(:); Y{1}(:); Y{2}(:)]'), [1, -0.5, 2, 1, 1, 3, 4, 5, 6, 0, 0, 7, 8, 9]);
%! end

%!error <does not fit> sdpam(1, 1, 2, 1, {eye(3), eye(2)})
%!error <1 by 2 cell> sdpam(1, 1, 2, 1, {eye(2)})
%!error <absent> read_data('absent.dat-s')

%!test  # SeDuMi's short forms ask for an interior point
%! A = [1, 0, 0, 1]; c = [1; 2; 2; -1]; K = struct('s', 2); pars = struct('fid', 0);
%! [x, ~, info] = sedumi(A, 2, K, pars);
%! assert(A * x, 2, 1e-7);
%! assert(min(eig(reshape(x, 2, 2))) > 0.1);
%! assert(info.r0 <= 1e-7 && numel(info.err) == 6 && numel(info.timing) == 3);
%! [~, y] = sedumi(A', c, K, pars);
%! assert(min(eig(reshape(c - A' * y, 2, 2))) > 1e-3);
%! evalc('[~, y] = sedumi(A, c, K); [~, v] = sedumi([1, -1], [3; -1]); x = sedumi([1, 1], 2);');
%! assert(y < -sqrt(5) && 1 < v && v < 3 && all(x > 0.1) && abs(sum(x) - 2) < 1e-7);

%!test  # the tolerance that SOSTOOLS passes unasked is no demand
%! problem = {[1, 0, 0, 1], 1, [1; 2; 2; -1], struct('s', 2)};
%! [~, ~, plain] = sedumi(problem{:}, struct('fid', 0));
%! [~, ~, stock] = sedumi(problem{:}, struct('fid', 0, 'tol', 1e-9));
%! [~, ~, asked] = sedumi(problem{:}, struct('fid', 0, 'tol', '1e-12'));
%! assert(stock.iter == plain.iter && asked.iter > plain.iter && asked.r0 <= 1e-12);
