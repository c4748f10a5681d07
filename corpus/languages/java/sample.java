package example.build;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Puts tasks in an order in which each comes after those that it needs. */
final class Schedule {
    enum State {
        WAITING,
        VISITING,
        DONE
    }

    record Task(String name, int minutes, List<String> needs) {}

    private final Map<String, Task> tasks = new LinkedHashMap<>();

    public Schedule add(String name, int minutes, String... needs) {
        if (tasks.putIfAbsent(name, new Task(name, minutes, List.of(needs))) != null) {
            throw new IllegalArgumentException("there are two tasks named " + name);
        }
        return this;
    }

    /**
     * Sorts the tasks.
     *
     * @return every task, once
     * @throws IllegalStateException if a task needs itself, or one that is unknown
     */
    public List<Task> order() {
        Map<String, State> states = new LinkedHashMap<>();
        List<Task> order = new ArrayList<>(tasks.size());
        for (String name : tasks.keySet()) {
            visit(name, states, new ArrayDeque<>(), order);
        }
        return order;
    }

    private void visit(String name, Map<String, State> states, Deque<String> path, List<Task> order) {
        Task task = tasks.get(name);
        if (task == null) {
            throw new IllegalStateException(path.peekLast() + " needs the unknown task " + name);
        }
        path.addLast(name);
        switch (states.getOrDefault(name, State.WAITING)) {
            case VISITING -> throw new IllegalStateException("a cycle: " + String.join(", ", path));
            case WAITING -> {
                states.put(name, State.VISITING);
                task.needs().forEach(need -> visit(need, states, path, order));
                states.put(name, State.DONE);
                order.add(task);
            }
            default -> {}
        }
        path.removeLast();
    }

    @Override
    public String toString() {
        return order().stream().map(Task::name).collect(Collectors.joining(", then "));
    }

    public static void main(String[] arguments) {
        Schedule tea = new Schedule().add("pour", 1, "boil", "fetch").add("boil", 4).add("fetch", 2);
        try {
            int minutes = tea.order().stream().mapToInt(Task::minutes).sum();
            System.out.printf("%s: %.2f hours%n", tea, (double) minutes / 60);
        } catch (IllegalStateException e) {
            System.err.println(e.getMessage());
        }
    }
}
