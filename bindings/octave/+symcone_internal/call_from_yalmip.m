function output = call_from_yalmip(model)
%CALL_FROM_YALMIP Solve YALMIP's numerical model, and answer in its terms.
  given = model.K;
  count = numel(model.c);
  if ~isempty(model.ub)
    [model.F_struc, model.K] = addStructureBounds(model.F_struc, model.K, model.ub, model.lb);
  end
  if isempty(model.F_struc), model.F_struc = sparse(0, 1 + count); end
  [model, is_conic] = without_monomials(model);
  if ~is_conic
    output = createOutputStructure([], [], [], -4, model.solver.tag, [], [], 0);  % not applicable
    return
  end
  [model, output] = normalizeExponentialCone(model);
  if output.problem, return; end
  [problem, rows] = symcone_internal.from_yalmip(model);

  options = struct('verbose', model.options.verbose > 0);
  if isfield(model.options, 'symcone')
    for name = fieldnames(model.options.symcone)'
      value = model.options.symcone.(name{1});
      if ~isempty(value), options.(name{1}) = value; end
    end
  end
  started = tic();
  [point, info] = symcone_internal.solve(problem, [], options);
  seconds = toc(started);

  % YALMIP reads the multipliers of the rows that it gave, and none of exponential or power cones.
  K = model.K;
  y = full(rows * point.y);
  matrices = numel(y) - sum(K.s .^ 2) + 1:numel(y);
  y = y([K.f - given.f + 1:K.f, K.f + K.l - given.l + 1:K.f + K.l + sum(K.q), matrices]);

  codes = struct('optimal', 0, 'primal_infeasible', 1, 'dual_infeasible', 2, 'iteration_limit', 3, ...
                 'time_limit', 3, 'near_optimal', 4, 'stalled', 5, 'interrupted', 16);
  [saved_input, saved_output] = deal([]);
  if model.options.savesolverinput, saved_input = struct('problem', problem, 'options', options); end
  if model.options.savesolveroutput, saved_output = struct('point', point, 'info', info); end
  output = createOutputStructure(point.x(1:count), y, [], codes.(info.status), model.solver.tag, ...
                                 saved_input, saved_output, seconds);
end

% Beside an exponential, YALMIP gives each square and product of the objective a variable of its own.
function [model, is_conic] = without_monomials(model)
  monomials = find(model.variabletype);
  is_conic = model.options.relax || ...
             (all(model.variabletype <= 2) && nnz(model.F_struc(:, 1 + monomials)) == 0);
  if model.options.relax || ~is_conic, return; end
  for k = monomials(:)'
    factors = find(model.monomtable(k, :));
    model.Q(factors(1), factors(end)) = model.Q(factors(1), factors(end)) + model.c(k);
    model.c(k) = 0;
  end
end
